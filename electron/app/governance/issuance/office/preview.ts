import type { OfferTerms } from '@app/gateway/issuance/records';
import type { Context, Task } from '@app/workspace/context';
import type { Step } from '@app/workspace/steps';
import { knownIdentity } from '@app/workspace/stores/identities';
import { describeTerms } from '@shared/chain-words';
import type { Change } from '@shared/review';
import { readAuthority } from '../../accreditations/authority';
import { readGrantRequest } from '../../accreditations/grant-request';
import { newCredentialId } from '../../credentials/plan-issuing';
import { resolveGrant } from '../../grant/resolve-grant';
import { schemaChanges } from '../../invitations/grant';
import { credentialProposal } from '../terms';
import { grantProposal } from './answer';

/** What would be signed on some terms. Whatever would refuse them later refuses them now. */
export interface Preview {
  changes: Change[];
  warnings: string[];
  /** To be run now, so that taking up an offer for a credential needs no transaction. */
  steps?: Step[];
}

export async function previewCredential(
  context: Context,
  as: string,
  terms: OfferTerms,
  holder: string | undefined,
  task: Task,
): Promise<Preview> {
  const who = { id: newCredentialId(), did: holder ?? knownIdentity(context, as).did };
  const { plan, proposal, warnings } = await credentialProposal(context, as, terms, who, task);
  const changes = (proposal.changes ?? []).filter(({ after }, index) => index > 0 || after !== who.did);
  return {
    changes,
    warnings: holder ? (proposal.warnings ?? []) : [...plan.warnings, ...warnings],
    steps: plan.setupSteps,
  };
}

export async function previewGrant(
  context: Context,
  as: string,
  terms: OfferTerms,
  holder: string | undefined,
  task: Task,
): Promise<Preview> {
  if (holder) await grantProposal(context, as, holder, terms, task);
  const wanted = readGrantRequest({ ...terms, role: terms.role ?? 'onboard' });
  const grant = await resolveGrant(context, await readAuthority(context, knownIdentity(context, as), { task }), wanted);
  return { changes: [{ subject: 'Grants', after: describeTerms(grant) }, ...schemaChanges(grant)], warnings: [] };
}
