import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Context, Task } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import type { AnchorQuery } from '@app/workspace/hooks';
import type { JournalCheck, JournalEntry } from '@shared/api/jobs';
import type { FileHandle } from '@shared/api/operation';
import { plural } from '@shared/text';
import { readVote } from '../identities/votes';
import { entryHash, FIRST_PREVIOUS, journalStore } from '../journal';
import { readJournalFile, type JournalSource } from './journal-file';
import { readHash } from './look-up';

/** Gives a check for a journal's entries, in order: each approval is its signer's, and is for the proposal before it. */
function approvalChecker(): (entry: JournalEntry) => Promise<string | undefined> {
  const proposals = new Map<string, string>();
  return async ({ kind, sequence, jobId, signer, signerName, digest }) => {
    if (kind === 'proposal') proposals.set(jobId, digest);
    if (kind !== 'approval') return undefined;
    const vote = await readVote(digest);
    if (vote?.iss !== signer) return `The approval in entry ${sequence} was not signed by ${signerName}.`;
    const isForJob = vote.decision !== 'reject' && vote.sub === jobId && vote.digest === proposals.get(jobId);
    return isForJob ? undefined : `The signature in entry ${sequence} does not approve the proposal of its job.`;
  };
}

const FAULTS_SHOWN = 20;
const ENTRIES_PER_TURN = 2000;

function ownJournal(context: Context): JournalSource {
  const store = journalStore(context);
  function* entries(): Generator<JournalEntry> {
    for (const batch of store.batches()) yield* batch;
  }
  return { expected: store.lastNumber(), entries: entries() };
}

function faultOf(entry: JournalEntry, before: JournalCheck['head']): string | undefined {
  const due = (before?.sequence ?? 0) + 1;
  if (entry.sequence < due) return `Entry ${entry.sequence} is repeated or out of order.`;
  if (entry.sequence > due)
    return `${plural(entry.sequence - due, 'entry is', 'entries are')} missing before entry ${entry.sequence}.`;
  if (entryHash(entry) !== entry.hash) return `Entry ${entry.sequence} was changed after it was written.`;
  if (entry.previous === (before?.hash ?? FIRST_PREVIOUS)) return undefined;
  return `Entry ${entry.sequence} does not follow from the entry before it: one of the two was rewritten.`;
}

/** Whoever can write the file can rebuild the whole chain. Only a head that was kept elsewhere shows that. */
export async function checkJournal(
  context: Context,
  {
    file,
    head: notedHead,
    anchoredBy = [],
    offline = false,
  }: { file?: FileHandle; head?: string } & Partial<AnchorQuery>,
  task: Task,
): Promise<JournalCheck> {
  let noted = notedHead === undefined ? undefined : readHash(notedHead, "An entry's hash");
  const query = { exported: file !== undefined, anchoredBy, offline };
  const found = await context.ports.hooks.journalAnchors(context, query, task);
  const { problem: unasked, withoutAnchor = [] } = found;
  const candidates = found.anchors.map((anchor) => ({ ...anchor, holds: false }));
  const source = file ? await readJournalFile(fileExchange(context).pathOf(file), file.name) : ownJournal(context);

  const approvalFault = approvalChecker();
  const faults: string[] = [];
  let head: JournalCheck['head'];
  let first: string | undefined;
  let entries = 0;
  for await (const entry of source.entries) {
    const fault = typeof entry === 'string' ? entry : (faultOf(entry, head) ?? (await approvalFault(entry)));
    if (fault && faults.length < FAULTS_SHOWN) faults.push(fault);
    if (++entries % ENTRIES_PER_TURN === 0) {
      task.progress({ message: 'Checking the journal', done: entries, total: source.expected });
      await nextTurn(undefined, { signal: task.signal });
    }
    if (typeof entry === 'string') continue;
    head = { sequence: entry.sequence, hash: entry.hash };
    first ??= entry.hash;
    if (entry.hash === noted) noted = undefined;
    for (const anchor of candidates) anchor.holds ||= anchor.sequence === entry.sequence && anchor.hash === entry.hash;
  }

  const last = head?.sequence ?? 0;
  if (last < source.expected) faults.push(`It was cut short: it ends at entry ${last} of ${source.expected}.`);
  if (file && last > source.expected)
    faults.push(`It was exported with ${plural(source.expected, 'entry', 'entries')}, but has ${last}.`);
  if (noted)
    faults.push('No entry has the hash that you noted: it was rewritten or cut short since, or is another journal.');
  const anchors = candidates
    .flatMap(({ onlyIfFirst = first, ...anchor }) => (onlyIfFirst === first ? anchor : []))
    .sort((one, other) => one.at.localeCompare(other.at));
  for (const { sequence, at, by } of anchors.filter(({ holds }) => !holds).slice(0, FAULTS_SHOWN)) {
    const cut = file ? 'it was cut short, or exported before then' : 'it was cut short since';
    const why = sequence > last ? cut : 'it was rewritten since';
    faults.push(`Entry ${sequence}, anchored at ${at} by ${by}, is not in it: ${why}.`);
  }
  const missing = withoutAnchor.map(
    (party) => `No anchor by ${party} was found, so nothing shows that it was not rewritten.`,
  );
  // A mirror may lack an anchor that the ledger has.
  const isAbsenceKnown = unasked === undefined && !offline;
  if (isAbsenceKnown) faults.push(...missing);
  const foreign = candidates.length - anchors.length;
  const notes = [
    unasked && `The ledger was not asked for anchors, so only the mirrored ones were checked. ${unasked}`,
    foreign > 0 &&
      `Imported keys made ${plural(foreign, 'anchor')} of a journal that starts differently. Unless another workspace has used those keys, this one was rewritten.`,
    ...(isAbsenceKnown ? [] : missing),
  ].filter((note) => typeof note === 'string');
  const unconfirmed = unasked !== undefined || (offline && missing.length > 0);
  return { intact: faults.length === 0, entries, first, head, faults, anchors, notes, unconfirmed };
}
