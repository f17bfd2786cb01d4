import { ebsiReader } from '@app/mirror/clients';
import { syncMirror } from '@app/mirror/sync/sync-mirror';
import type { Names } from '@app/signing/steps/names';
import { plannedIntent } from '@app/signing/steps/outputs';
import type { Context, Task } from '@app/workspace/context';
import { mapFew } from '@app/workspace/map-few';
import type { Step } from '@app/workspace/steps';
import type { Impact } from '@shared/chain';
import type { Change } from '@shared/review';
import { isLegalEntityDid } from '@trust/did/ebsi';
import { listOf, valueAt } from '@trust/json';
import { readIssuerAttributes, type IssuerAttribute } from '../accreditations/issuer-attributes';
import { assessImpact } from '../revoke/impact';
import { readProxies } from '../status/registered';
import { digestOf, type ProposalBody } from './proposal-file';

const FACTS_NAMED = 3;

export const SUSPENSION_FACT = 'who loses trust by the suspension';

/** What the registry says now of all that some steps touch. */
export interface Reading {
  facts: Record<string, string>;
  attributes: Map<string, IssuerAttribute[]>;
  documents: Map<string, object | undefined>;
  /** Set if the steps revoke something. */
  impact?: Impact;
  /** Set if they suspend something. */
  suspension?: Impact;
}

function didsIn(steps: readonly Step[], pick: (step: Step) => unknown[]): string[] {
  const dids = steps.flatMap(pick).filter((did) => typeof did === 'string');
  return [...new Set(dids)].filter(isLegalEntityDid);
}

const subjectOf = (step: Step): unknown =>
  step.kind === 'transaction' ? step.call.args.did : valueAt(step.input, 'invitee');

/** Those whose accreditations a step suspends, retires or transfers, which no transaction may name. */
const endedBy = (step: Step): unknown[] =>
  step.kind === 'action' ? listOf(valueAt(step.input, 'orders')).map((order) => valueAt(order, 'did')) : [];

export const attributeOf = (
  { attributes }: Pick<Reading, 'attributes'>,
  attributeId: unknown,
): IssuerAttribute | undefined => [...attributes.values()].flat().find((held) => held.attributeId === attributeId);

function revokedBy(step: Step, attributes: Reading['attributes']): (IssuerAttribute | undefined)[] {
  const intent = plannedIntent(step);
  if (intent?.kind !== 'revokeAttribute') return [];
  return [attributes.get(intent.did)?.find(({ attributeId }) => attributeId === intent.attributeId)];
}

function suspendedBy(step: Step, attributes: Reading['attributes']): (IssuerAttribute | undefined)[] {
  if (step.kind !== 'action' || step.action !== 'endings.setBits') return [];
  const slots = valueAt(step.input, 'state') === 'suspended' ? listOf(valueAt(step.input, 'slots')) : [];
  return slots.map((slot) => attributeOf({ attributes }, valueAt(slot, 'attributeId')));
}

async function impactOf(
  context: Context,
  steps: readonly Step[],
  targetsOf: (step: Step) => (IssuerAttribute | undefined)[],
  task: Task,
) {
  const ending = steps.flatMap((step) =>
    targetsOf(step).flatMap((target) =>
      step.signer && target && target.filing !== 'revoked' ? [{ actor: step.signer, target }] : [],
    ),
  );
  const [first] = ending;
  if (!first) return undefined;
  const access = { actor: first.actor, usableAttributes: [], isAdmin: false };
  const targets = [...new Set(ending.map(({ target }) => target))];
  const assess = async () =>
    (await assessImpact(context, access, { did: first.target.did }, targets, task, { limit: Infinity })).impact;
  const impact = await assess();
  if (!impact.caveat) return impact;
  // Two people can agree on who loses trust only if both have read the whole registry.
  await syncMirror(context, { extent: 'accreditations' }, task);
  return { ...(await assess()), caveat: undefined };
}

const digestOfImpact = ({ affected }: Impact): string =>
  digestOf(affected.map(({ did, attributeId, outcome }) => [did, attributeId, outcome].join()).sort());

export async function readFacts(context: Context, steps: readonly Step[], task: Task): Promise<Reading> {
  const facts: Reading['facts'] = {};
  const attributes: Reading['attributes'] = new Map();
  const documents: Reading['documents'] = new Map();

  const note = (what: string, dids: string[], read: (did: string) => Promise<unknown>) =>
    mapFew(dids, async (did) => void (facts[`the ${what} of ${did}`] = digestOf((await read(did)) ?? null)));
  const parties = didsIn(steps, (step) => [step.signer?.did, subjectOf(step), ...endedBy(step)]);
  const withProxies = didsIn(steps, (step) => (plannedIntent(step)?.kind.endsWith('Proxy') ? [subjectOf(step)] : []));
  await note('accreditations', parties, async (did) => {
    const held = await readIssuerAttributes(context, did, task);
    attributes.set(did, held);
    return held.map(({ attributeId, revisionId, issuerType }) => [attributeId, revisionId, issuerType].join()).sort();
  });
  await note('DID document', parties, async (did) =>
    documents.set(did, await ebsiReader(context).didDocument(did, { signal: task.signal })).get(did),
  );
  await note('proxies', withProxies, (did) => readProxies(context, did));

  const impact = await impactOf(context, steps, (step) => revokedBy(step, attributes), task);
  const suspension = await impactOf(context, steps, (step) => suspendedBy(step, attributes), task);
  if (impact) facts['who loses trust'] = digestOfImpact(impact);
  if (suspension) facts[SUSPENSION_FACT] = digestOfImpact(suspension);
  return { facts, attributes, documents, impact, suspension };
}

export function staleness(then: Reading['facts'], now: Reading['facts']): string | undefined {
  const changed = Object.keys({ ...now, ...then }).filter((name) => then[name] !== now[name]);
  if (changed.length === 0) return undefined;
  const more = changed.length > FACTS_NAMED ? `; and ${changed.length - FACTS_NAMED} more` : '';
  return `The registry is not as the proposal says it was. These differ: ${changed.slice(0, FACTS_NAMED).join('; ')}${more}.`;
}

/** What one step does, in words that follow from the step itself. */
export type Effect = { changes?: Change[]; warnings?: string[] };

/** What an approver's workspace knows when it words a step. */
export interface Known extends Reading, Pick<ProposalBody, 'credentials'>, Names {}
