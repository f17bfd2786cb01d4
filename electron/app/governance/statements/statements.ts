import { setTimeout as sleep } from 'node:timers/promises';
import { ebsiReader } from '@app/mirror/clients';
import { baseOf } from '@app/signing/identities/document-keys';
import { inTheWay } from '@app/signing/jobs/earlier-jobs';
import { planOf, unendedJobs, withOutputs } from '@app/signing/jobs/outbox';
import { actionStep, outputOf, writeStep } from '@app/signing/proposal';
import { plannedIntent } from '@app/signing/steps/outputs';
import type { Context } from '@app/workspace/context';
import type { ActionRun, Step } from '@app/workspace/steps';
import { knownIdentity } from '@app/workspace/stores/identities';
import { outbox } from '@app/workspace/stores/outbox';
import type { OutputReference } from '@ebsi/intents';
import type { EndingKind } from '@shared/endings';
import { TrustdeskError } from '@shared/errors/index';
import type { Actor } from '@shared/review';
import { plural } from '@shared/text';
import {
  createStatementEntry,
  endingName,
  statementNameOf,
  statementsIn,
  suspensionName,
  type ListedStatement,
} from '@trust/endings/statement';
import { listOf, valueAt } from '@trust/json';
import type { AttributeId } from '@trust/records';
import { isoOf, secondsOf } from '@trust/time';
import { openJudge } from '../accreditations/judge';
import { keyIdFor, requireDocument, signerFor } from '../documents/own-document';

/** Each takes about a kilobyte of a document that is written whole, and read for every verdict. */
const MOST_STATEMENTS = 200;

export const [MOMENT, DRAFT, WRITE] = ['moment', 'draft statements', 'write statements'];

// Aliases rather than interfaces, so that they fit a job's JSON.
/** `resumed` takes the statement of a suspension away. */
export type StatementOrder<Later = never> = {
  did: string;
  attributeId: string;
  kind: EndingKind | 'resumed';
  since: string | Later;
  successor?: string;
  decision?: string;
};

/** `seen` has what the document stated about these organisations at the review. */
export type Orders = { signer: Actor; orders: StatementOrder[]; seen?: string[] };

const gistOf = (name: string, { ending }: ListedStatement): string => `${name} ${ending.kind} ${ending.since}`;

export const NOW = outputOf(MOMENT);

/** It goes before the act, and gives `NOW`. */
export const momentStep = (): Step => actionStep('endings.noteMoment', null, { id: MOMENT });

/** A credential's date is a whole second, so all that was signed before this is dated earlier, and nothing after it. */
export async function noteMoment(context: Context): Promise<string> {
  const now = context.now();
  await sleep(1001 - now.getMilliseconds());
  return isoOf(secondsOf(now) + 1);
}

/**
 * A second revocation, with a statement, would soften one that a colleague has made meanwhile. So each of `targets` is
 * checked before anything is written, and again just before its own revocation, where a stopped job may resume.
 */
export function whileStillLive(targets: readonly AttributeId[], revocations: Step[]): Step[] {
  const didOf = new Map(targets.map(({ did, attributeId }) => [attributeId, did]));
  function checkFor(revocation: Step): Step[] {
    const attributeId = String(valueAt(plannedIntent(revocation), 'attributeId'));
    const did = didOf.get(attributeId);
    return did ? [actionStep('chain.assertUnrevoked', { did, attributeIds: [attributeId] })] : [];
  }
  return [...revocations.slice(1).flatMap(checkFor), ...revocations.flatMap((step) => [...checkFor(step), step])];
}

/** Undefined for an ending, until the registry shows the revocation. */
export async function nameOfStatement(
  context: Context,
  { did, attributeId, kind }: StatementOrder<OutputReference>,
  signal?: AbortSignal,
): Promise<string | undefined> {
  if (kind === 'suspended' || kind === 'resumed') return suspensionName(did, attributeId);
  const revisions = await ebsiReader(context).revisions(did, attributeId, { signal });
  const revocation = revisions?.findLast(({ body }) => body === '');
  return revocation?.issuerType === 'Revoked' ? endingName(revocation.hash) : undefined;
}

/** What would stop the job after its revocation is found out before. One that replaces another takes no room. */
async function assertCanState(context: Context, actor: Actor, orders: StatementOrder<OutputReference>[]) {
  await keyIdFor(context, knownIdentity(context, actor.did), 'assertionMethod');
  const held = statementsIn(await requireDocument(context, actor));
  if (held.size + orders.length <= MOST_STATEMENTS) return;
  const subjects = new Set([...held.values()].map((statement) => statement?.subject));
  let added = 0;
  for (const order of orders)
    if (!subjects.has(order.did) || !held.has((await nameOfStatement(context, order)) ?? '')) added++;
  if (added === 0 || held.size + added <= MOST_STATEMENTS) return;
  const holds = `The DID document of ${actor.name} holds ${plural(held.size, 'statement')} of endings`;
  const message = `${holds}, and ${added} more would pass the limit of ${MOST_STATEMENTS}. Nothing was ended.`;
  throw new TrustdeskError('ACCREDITATION_UNCHANGEABLE', message, {
    remedy:
      'A plain revocation needs no statement, and the RootTAO can state the kind of ending, now or later. Resuming a suspension makes room.',
  });
}

/** They go after the act: until they have run, the ending is a plain revocation or an undated suspension. */
export async function statementSteps(
  context: Context,
  actor: Actor,
  orders: StatementOrder<OutputReference>[],
): Promise<Step[]> {
  if (orders.length === 0) return [];
  // Taking a statement away, or back, must always be possible.
  const added = orders.filter(({ kind }) => kind !== 'resumed' && kind !== 'revoked');
  if (added.length > 0) await assertCanState(context, actor, added);
  const signer = { did: actor.did, name: actor.name };
  const seen = [...statementsIn(await requireDocument(context, actor))].flatMap(([name, held]) =>
    held && orders.some(({ did }) => did === held.subject) ? gistOf(name, held) : [],
  );
  const input = { signer, orders };
  const intent = { kind: 'updateDocument', did: actor.did, document: outputOf(DRAFT) } as const;
  return [
    actionStep('endings.draftDocument', { ...input, seen }, { id: DRAFT, signer }),
    writeStep(actor, intent, { id: WRITE }),
    actionStep('endings.checkStated', input),
  ];
}

/** Each job writes the whole document, so a draft that waits to be written would undo this one. */
export function assertNoOtherDraft(context: Context, did: string, jobId: string): void {
  for (const job of unendedJobs(context)) {
    const row = job.id === jobId ? undefined : outbox(context).step(job.id, job.next);
    const step = row && planOf(row);
    const hasDraft = step?.id === WRITE || (step?.id === DRAFT && job.state === 'running');
    if (hasDraft && step.signer?.did === did) throw inTheWay(job, ', and writes to the same DID document');
  }
}

/** The last that this workspace published about each ending and each suspension. */
export function publishedOrders(context: Context, did: string): StatementOrder[] {
  const latest = new Map<string, StatementOrder>();
  for (const row of outbox(context).minedStepsNaming(did)) {
    const written = planOf(row);
    const before =
      written.id === WRITE && written.signer?.did === did && outbox(context).step(row.jobId, row.position - 1);
    const draft = before && planOf(before);
    if (!draft || draft.kind !== 'action' || draft.action !== 'endings.draftDocument') continue;
    for (const order of (withOutputs(context, row.jobId, draft.input) as unknown as Orders).orders)
      latest.set(`${order.did} ${order.attributeId} ${['suspended', 'resumed'].includes(order.kind)}`, order);
  }
  return [...latest.values()];
}

/** The signer's base document as it is now, with these statements put in or taken out. */
export async function draftDocument(context: Context, { signer, orders, seen }: Orders, run: ActionRun) {
  assertNoOtherDraft(context, signer.did, run.jobId);
  const key = await signerFor(context, knownIdentity(context, signer.did), 'assertionMethod', run.why);
  const replaced = new Set<string | undefined>();
  const entries: unknown[] = [];
  for (const order of orders) {
    const { did: subject, kind, since, successor, decision } = order;
    const name = await nameOfStatement(context, order, run.task.signal);
    if (!name) {
      const message = `The registry does not show attribute ${order.attributeId} as revoked.`;
      throw new TrustdeskError('CHAIN_UNAVAILABLE', message, {
        remedy: 'Retry the job. If the organisation has been reinstated since, abandon it.',
      });
    }
    replaced.add(name);
    if (kind === 'resumed') continue;
    entries.push(await createStatementEntry(key, { name, subject, kind, since, successor, decision }, context.now()));
  }
  const document = await requireDocument(context, signer);
  for (const [name, held] of statementsIn(document)) {
    if (!held || !replaced.has(name) || seen?.includes(gistOf(name, held))) continue;
    const message = `Since the review, the accreditation of ${held.subject} has been stated as ${held.ending.kind}.`;
    throw new TrustdeskError('WRITE_OVERTAKEN', message);
  }
  const service = [...listOf(document.service).filter((entry) => !replaced.has(statementNameOf(entry))), ...entries];
  return JSON.stringify({ ...baseOf(document), service: service.length > 0 ? service : undefined });
}

export async function checkStated(context: Context, { orders }: Orders): Promise<void> {
  const judge = await openJudge(context);
  for (const { did, attributeId, kind } of orders) {
    const { link, reason } = await judge.attribute(did, attributeId);
    const seen = link?.ending?.kind;
    if (kind === 'resumed' ? link?.evidence && seen !== 'suspended' : seen === kind) continue;
    throw new TrustdeskError('ENDING_UNSEEN', `Verifiers do not see the accreditation of ${did} as ${kind}. ${reason}`);
  }
}
