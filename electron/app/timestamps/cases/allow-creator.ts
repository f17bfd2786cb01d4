import { readIssuerAttributes } from '@app/governance/accreditations/issuer-attributes';
import { resolveParty } from '@app/signing/identities/resolve-party';
import { propose } from '@app/signing/jobs/propose';
import {
  assertPolicy,
  assertRegistered,
  hasPolicyFor,
  registeredIdentity,
} from '@app/signing/jobs/registered-identity';
import { actionStep, outputOf, writeStep } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import { readSourceText } from '@app/workspace/files/exchange';
import { mapFew } from '@app/workspace/map-few';
import type { Step } from '@app/workspace/steps';
import { listIdentities, requireIdentity } from '@app/workspace/stores/identities';
import type { OutputReference } from '@ebsi/intents';
import type { Allowance } from '@shared/api/cases';
import type { FileHandle } from '@shared/api/operation';
import { TrustdeskError } from '@shared/errors/index';
import type { Identity } from '@shared/identity';
import type { Review } from '@shared/review';
import { readTokens } from '@trust/intake/read-tokens';
import { documentReader } from './copy-case';
import { partyText, refusal } from './participant';

const MAX_CREDENTIAL_BYTES = 64 * 1024;

export async function mayOpen(context: Context, { as }: { as: string }, task: Task) {
  const { did, method } = await requireIdentity(context, as, task);
  if (method !== 'ebsi') return { allowed: false };
  if (await documentReader(context, task).mayCreate(did)) return { allowed: true };
  const identities = listIdentities(context);
  const entitled = await mapFew(identities, (identity) => hasPolicyFor(context, identity, 'allowCreator', task.signal));
  return { allowed: false, authoriser: identities[entitled.indexOf(true)]?.name };
}

async function readCredential(context: Context, file: FileHandle): Promise<string> {
  const text = await readSourceText(context, file, MAX_CREDENTIAL_BYTES);
  const [found, another] = readTokens(text);
  if (found?.token.split('.').length === 3 && !another) return found.token;
  throw new TrustdeskError('INVALID_INPUT', `${file.name} does not hold just one JWT.`, {
    remedy: 'Give an authorisation to onboard.',
  });
}

/** The scope asks for an authorisation to onboard, even of a DID that was onboarded long ago. */
async function credentialFor(
  context: Context,
  { did, name }: Identity,
  file: FileHandle | undefined,
  task: Task,
): Promise<{ steps: Step[]; credential: string | OutputReference }> {
  if (file) return { steps: [], credential: await readCredential(context, file) };
  const held = (await readIssuerAttributes(context, did, task)).find(({ isInDate, role }) => isInDate && role !== 'ti');
  if (!held) {
    throw refusal(
      `${name} is no TAO, so it cannot issue itself the credential that this needs.`,
      'Give its authorisation to onboard.',
    );
  }
  const step = actionStep(
    'cases.authoriseSelf',
    { did, attributeId: held.attributeId },
    { id: 'onboarding', signer: { did, name } },
  );
  return { steps: [step], credential: outputOf('onboarding') };
}

export async function allowCreator(context: Context, input: Allowance, task: Task): Promise<{ review?: Review }> {
  const { allowed } = input;
  const identity = await registeredIdentity(context, input.as, 'allow others to open case files', task);
  const { did, name = did } = await resolveParty(context, input.party);
  if (!did.startsWith('did:ebsi:')) {
    const remedy = 'Let it write to a case file that an organisation has opened.';
    throw new TrustdeskError('ACCOUNT_UNSUITABLE', `${name} is no did:ebsi, and cannot open case files.`, { remedy });
  }
  await assertPolicy(context, identity, 'allowCreator', task);
  await assertRegistered(context, did, name, task);
  if ((await documentReader(context, task).mayCreate(did)) === allowed) return {};
  const { steps, credential } = await credentialFor(context, identity, input.credential, task);
  const title = allowed ? 'Allow opening case files' : 'Stop opening of case files';
  const who = partyText(context, did);
  const words = ['May not open case files', 'May open case files'];
  const review = propose(context, {
    title,
    summary: allowed
      ? `${identity.name} allows ${who} to open case files.`
      : `${identity.name} stops ${who} from opening case files. Those that it has opened stay in its hands.`,
    steps: [...steps, writeStep(identity, { kind: 'allowCreator', by: identity.did, did, allowed }, { credential })],
    changes: [{ subject: who, before: words[Number(!allowed)], after: words[Number(allowed)] }],
  });
  return { review };
}
