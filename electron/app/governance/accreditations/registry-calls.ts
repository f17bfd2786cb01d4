import { writeStep } from '@app/signing/proposal';
import type { TransactionStep } from '@app/workspace/steps';
import type { OutputReference } from '@ebsi/intents';
import type { Role } from '@shared/chain';
import type { IssuerType } from '@shared/report';
import type { Actor } from '@shared/review';

export const ISSUER_TYPE_OF = { root: 'RootTAO', tao: 'TAO', ti: 'TI' } as const satisfies Record<Role, IssuerType>;

export function roleOf(issuerType: string | undefined): Role | undefined {
  return (Object.keys(ISSUER_TYPE_OF) as Role[]).find((role) => ISSUER_TYPE_OF[role] === issuerType);
}

/** The registry lets an issuer in on its accreditation until it has filed something, and on its own word only after. */
export function fileStep(
  signer: Actor,
  attributeId: string,
  token: string | OutputReference,
  { isFirst }: { isFirst: boolean },
): TransactionStep {
  const intent = { kind: 'fileAttribute', did: signer.did, attributeId, token } as const;
  return writeStep(signer, intent, { credential: isFirst ? token : undefined });
}
