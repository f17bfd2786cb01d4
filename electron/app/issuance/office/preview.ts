import { describeTerms } from '@shared/chain-words';
import type { Task } from '@shared/progress';
import type { Change } from '@shared/review';
import { readAuthority } from '../../chain/authority';
import { schemaChanges } from '../../chain/grant/accredit';
import { readWish } from '../../chain/grant/read-wish';
import { resolveGrant } from '../../chain/grant/resolve-grant';
import type { Context } from '../../context';
import { newCredentialId } from '../../credentials/plan-issuing';
import { knownIdentity } from '../../identities/find-identity';
import type { Step } from '../../jobs/proposal';
import { grantProposal } from '../answer';
import type { Terms } from '../records';
import { credentialProposal } from '../terms';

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
  terms: Terms,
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
  terms: Terms,
  holder: string | undefined,
  task: Task,
): Promise<Preview> {
  if (holder) await grantProposal(context, as, holder, terms, task);
  const wish = readWish({ ...terms, role: terms.role ?? 'onboard' });
  const grant = await resolveGrant(context, await readAuthority(context, knownIdentity(context, as), { task }), wish);
  return { changes: [{ subject: 'Grants', after: describeTerms(grant) }, ...schemaChanges(grant)], warnings: [] };
}
