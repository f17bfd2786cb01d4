import type { Context } from '@app/workspace/context';
import type { ActionStep, Step, TransactionStep } from '@app/workspace/steps';
import type { IntentKind } from '@ebsi/intents';
import { requiredFor, type Act, type Team } from '@shared/approvals';
import { textOf, valueAt } from '@trust/json';
import { isHelper } from '../steps/action-titles';
import { teamsOver } from './teams';

const ACTIONS: Record<string, Act | undefined> = {
  'credentials.sign': 'issue',
  'credentials.signAgain': 'issue',
  'credentials.createList': 'issue',
  'credentials.bindList': 'issue',
  'credentials.setState': 'status',
  'credentials.publishList': 'status',
  'credentials.present': 'present',
  'endings.checkPublished': 'revoke',
  'endings.draftDocument': 'revoke',
  'endings.setBits': 'revoke',
};

const NOT_ROUTINE_EVIDENCE: (IntentKind | undefined)[] = ['addHashAlgorithm', 'changeHashAlgorithm', 'allowCreator'];

function actOfAction({ action, input }: ActionStep): Act {
  if (action === 'approvals.permit') return valueAt(input, 'permit') === 'snapshot' ? 'snapshot' : 'other';
  if (action !== 'chain.invite') return ACTIONS[action] ?? 'other';
  // Narrowing takes rights away, and reinstating undoes a revocation.
  return ['accredit', 'renew'].includes(textOf(valueAt(input, 'purpose')) ?? '') ? 'accredit' : 'other';
}

function actOfTransaction({ call: { kind, service } }: TransactionStep, actions: ReadonlySet<string>): Act {
  if (kind === 'revokeAttribute') return 'revoke';
  if (kind === 'reserveAttribute' && actions.has('chain.invite')) return 'accredit';
  if (kind === 'addProxy' && actions.has('credentials.sign')) return 'issue';
  const isEvidence = service === 'timestamp' || service === 'trackAndTrace';
  return isEvidence && !NOT_ROUTINE_EVIDENCE.includes(kind) ? 'timestamp' : 'other';
}

/** Read from the steps, and never from what a use case calls itself. */
export function actsOf(steps: readonly Step[]): Act[] {
  const actions = new Set(steps.flatMap((step) => (step.kind === 'action' ? [step.action] : [])));
  const acts = steps.flatMap((step) => {
    if (step.kind === 'transaction') return [actOfTransaction(step, actions)];
    return isHelper(step) && !step.signer ? [] : [actOfAction(step)];
  });
  return [...new Set(acts)];
}

/** Who signs a step, and whose DID document or team it changes: a controller is no way round the rule. */
function partiesOf(step: Step): unknown[] {
  if (step.kind === 'transaction') return [step.signer.did, step.call.service === 'didRegistry' && step.call.args.did];
  return [step.signer?.did, step.action.startsWith('approvals.') && valueAt(step.input, 'did')];
}

/** Each team that has a say in these steps. Its `required` is what it asks for them, which may be nothing. */
export function demandsOf(context: Context, steps: readonly Step[]): Team[] {
  const dids = new Set(steps.flatMap(partiesOf).filter((did) => typeof did === 'string'));
  const teams = new Map([...dids].flatMap((did) => teamsOver(context, did)).map((team) => [team.did, team]));
  const acts = teams.size > 0 ? actsOf(steps) : [];
  return [...teams.values()].map((team) => ({
    ...team,
    required: Math.max(0, ...acts.map((act) => requiredFor(team, act))),
  }));
}
