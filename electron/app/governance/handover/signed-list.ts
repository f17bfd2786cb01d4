import { ebsiReader } from '@app/mirror/clients';
import { mirrorOf } from '@app/mirror/mirror-database';
import { baseOf } from '@app/signing/identities/document-keys';
import { ledger } from '@app/signing/jobs/outbox';
import { journalStore } from '@app/signing/journal';
import { actionStep, outputOf } from '@app/signing/proposal';
import type { Context } from '@app/workspace/context';
import { mapFew } from '@app/workspace/map-few';
import type { ActionRun } from '@app/workspace/steps';
import { timestampIdOf } from '@ebsi/timestamps/ids';
import { timestampReads } from '@ebsi/timestamps/reader';
import type { JournalEntry } from '@shared/api/jobs';
import { plural } from '@shared/text';
import { granteesOf } from '@store/dependants';
import { statementNameOf } from '@trust/endings/statement';
import { listOf, textOf, valueAt } from '@trust/json';
import { timestampHashOf } from '@trust/signers/date-proof';
import { createSignedList, listedFormOf, signedListIn } from '@trust/signers/signed-list';
import { secondsOf } from '@trust/time';
import { refused, type Changing } from '../dids/change-keys';
import type { Effects } from '../dids/key-steps';
import { didWriter } from '../documents/did-calls';
import { readSubject, type Subject } from '../documents/subject';
import { officeStore } from '../office/versions';
import { assertNoOtherDraft, DRAFT, WRITE } from '../statements/statements';
import { credentialPages } from '../status/register';

/** They take 96 kB of a document that is written whole, and read for every verdict. */
const MOST_LISTED = 4000;

/** `signed` has the hashes that the former holder's workspace knew. */
type ListOrder = { did: string; keyIds: string[]; signed: string[] };

/** Of each credential and accreditation that a journal, the register or the mirror has as signed by this DID. */
export function hashesSignedBy(context: Context, did: string): string[] {
  const mirror = mirrorOf(context);
  const under = mirror.records.ofDid('attribute', did).map(({ item }) => item);
  const filed = [did, ...granteesOf(mirror, did, under)]
    .flatMap((holder) => mirror.records.ofDid('attribute', holder))
    .flatMap((attribute) => mirror.records.versions<'attribute'>(attribute))
    .flatMap(({ value }) => (value?.body ? timestampHashOf(value.body) : []));
  const hashes = new Set(filed);
  for (const rows of credentialPages(context, { as: did }))
    for (const row of rows) hashes.add(timestampHashOf(row.token));
  const shared = officeStore(context).versions('journal');
  for (const entries of [
    shared.map(({ value }) => value as unknown as JournalEntry),
    ...journalStore(context).batches(),
  ])
    for (const { kind, signer, digest } of entries)
      if (kind === 'credential' && signer === did) hashes.add(`0x${digest}`);
  return [...hashes];
}

/** A timestamp does as well as a place in the list, so a large register goes on the ledger that way. */
async function hashesToList(context: Context, { did, name, document }: Subject, signed: string[]): Promise<string[]> {
  const { listed } = signedListIn(document);
  const statements = listOf(document.service)
    .filter(statementNameOf)
    .flatMap((entry) => textOf(valueAt(entry, 'serviceEndpoint'))?.match(/(?<=jwt,).+/) ?? []);
  const all = new Set([...signed, ...hashesSignedBy(context, did), ...statements.map(timestampHashOf)]);
  const fresh = [...all].filter((hash) => !listed.has(listedFormOf(hash)));
  const room = MOST_LISTED - listed.size;
  if (fresh.length <= room) return fresh;
  const reader = timestampReads(ebsiReader(context));
  const left: string[] = [];
  await mapFew(fresh, async (hash) => {
    if (left.length <= room && !(await reader.timestamp(timestampIdOf(hash)))) left.push(hash);
  });
  if (left.length <= room) return left;
  throw refused(
    `The DID document of ${name} can list ${MOST_LISTED} credentials of ended keys, and more than that have no timestamp.`,
    'First timestamp the register with `trustdesk credential timestamp`, or choose to publish no list (--no-list).',
  );
}

/** The DID's base document as it is now, with the list. The keys are retired by then, so nothing is issued after it. */
export async function draftSignedList(context: Context, { did, keyIds, signed }: ListOrder, run: ActionRun) {
  assertNoOtherDraft(context, did, run.jobId);
  const subject = await readSubject(context, did);
  // Timestamps go by the ledger's clock, which may be ahead of ours.
  const lastBlockAt = (await ledger(context).blockTime(await ledger(context).blockNumber())) ?? 0;
  const until = secondsOf(new Date(Math.max(lastBlockAt, context.now().getTime())));
  const list = createSignedList(did, keyIds, await hashesToList(context, subject, signed), until);
  return JSON.stringify({ ...baseOf(subject.document), service: [...listOf(subject.document.service), list] });
}

/** An ended key can still write an earlier date into a token. Only a list of what it did sign tells the two apart. */
export async function signedListEffects(
  { context, actor, subject }: Changing,
  ended: string[],
  signed: string[] = [],
): Promise<Partial<Effects>> {
  const { did, document } = subject;
  const { closedAt } = signedListIn(document);
  // The former holder may have written a list that closes only in the future.
  const keyIds = [...new Set(ended)].filter((id) => (closedAt.get(id) ?? Infinity) > secondsOf(context.now()));
  if (keyIds.length === 0) return {};
  const { length } = await hashesToList(context, subject, signed);
  const input: ListOrder = { did, keyIds, signed };
  const intent = { kind: 'updateDocument', document: outputOf(DRAFT) } as const;
  return {
    steps: [actionStep('handover.draftList', input, { id: DRAFT }), { ...didWriter(actor, did)(intent), id: WRITE }],
    changes: [
      { subject: `${plural(length, 'token')} on record`, before: 'valid', after: 'valid, and listed by hash' },
      { subject: 'Anything else that the old keys sign or have signed', after: 'undetermined in Trustdesk' },
    ],
  };
}
