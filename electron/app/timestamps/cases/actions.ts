import { jwsSigner } from '@app/signing/identities/signers';
import type { Context } from '@app/workspace/context';
import type { Action, ActionRun } from '@app/workspace/steps';
import { knownIdentity } from '@app/workspace/stores/identities';
import { referencesOf } from '@ebsi/references';
import { createOnboarding } from '@trust/create/accreditation';

const BACKDATE_MS = 120_000;
// Long enough for a stopped job to be retried. It opens nothing: its DID is registered already.
const LIFE_MS = 7 * 86_400_000;

async function authoriseSelf(context: Context, input: { did: string; attributeId: string }, { why }: ActionRun) {
  const signer = await jwsSigner(context, knownIdentity(context, input.did), { algorithm: 'ES256', reason: why });
  const now = context.now().getTime();
  return createOnboarding(signer, {
    references: referencesOf(context.network),
    subject: input.did,
    issuerAttributeId: input.attributeId,
    issuedAt: new Date(now - BACKDATE_MS),
    expiresAt: new Date(now + LIFE_MS),
  });
}

export const actions = { 'cases.authoriseSelf': authoriseSelf } satisfies Record<string, Action>;
