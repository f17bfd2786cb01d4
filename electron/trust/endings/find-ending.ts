import { ENDING_KINDS, type Ending, type EndingKind } from '@shared/endings';
import { readOnce, type CheckContext } from '../checks/context';
import { isLegalEntityDid } from '../did/ebsi';
import type { AttributeRecord, DidDocument } from '../records';
import { endingName, statementsIn, suspensionName, type ListedStatement } from './statement';

export interface Stated {
  ending?: Ending;
  /** Why a statement may exist that could not be read. */
  gap?: string;
}

const harshness = ({ kind }: Ending): number => ENDING_KINDS.indexOf(kind);

/** The harshest kind, with the earliest date that anyone gives. Among equals, the first one's word. */
function harshest(all: Stated[]): Stated {
  const gap = all.find((stated) => stated.gap !== undefined)?.gap;
  const endings = all.flatMap(({ ending }) => ending ?? []);
  const [worst] = endings.toSorted((a, b) => harshness(b) - harshness(a));
  const [since] = endings.map((ending) => ending.since ?? '').sort();
  return { gap, ending: worst && { ...worst, since: since || undefined } };
}

/** What cannot be read, or is not its signer's, counts as `otherwise` with no date, under which nothing stands. */
async function verified(
  context: CheckContext,
  statement: ListedStatement | undefined,
  subject: string,
  otherwise: { kind: EndingKind; by: string },
): Promise<Stated> {
  if (statement?.subject !== subject) return { ending: otherwise };
  const { findings } = await statement.checkProof(context);
  if (findings.verdict === 'valid') return { ending: statement.ending };
  return { ending: otherwise, gap: findings.verdict === 'undetermined' ? findings.faults[0]?.message : undefined };
}

/** Nobody speaks about an ending of their own. */
const whoMaySpeak = (signers: (string | undefined)[], subject: string): string[] =>
  [...new Set(signers)].filter((by): by is string => by !== undefined && by !== subject && isLegalEntityDid(by));

async function askEach(
  context: CheckContext,
  signers: (string | undefined)[],
  subject: string,
  read: (statements: ReturnType<typeof statementsIn>, by: string) => Promise<Stated[]>,
): Promise<Stated> {
  const all: Stated[] = [];
  for (const by of whoMaySpeak(signers, subject)) {
    const answer = await context.evidence.didDocument(by);
    if (answer.state === 'unavailable') all.push({ gap: answer.reason });
    else if (answer.state === 'found' && answer.value.service)
      all.push(...(await read(readOnce(context, statementsIn, answer.value), by)));
  }
  return all.length > 0 ? harshest(all) : {};
}

/**
 * On the legacy APIs a subject can still write to its revoked attribute, which changes the latest revision's id. It can
 * also write until the history is too large to read, so a history that cannot be had leaves a plain revocation.
 */
async function revokingRevision(context: CheckContext, record: AttributeRecord): Promise<string | undefined> {
  if (record.body === '') return record.hash;
  const answer = await context.evidence.revisions(record.did, record.attributeId ?? record.hash);
  if (answer.state !== 'found') return undefined;
  const upToIt = answer.value.slice(0, answer.value.findIndex(({ hash }) => hash === record.hash) + 1);
  return upToIt.findLast(({ body }) => body === '')?.hash;
}

/** What whoever revoked an attribute, or its root, has stated about that. Without an ending it is a plain revocation. */
export async function endingOf(context: CheckContext, record: AttributeRecord): Promise<Stated> {
  const { did, tao, rootTao } = record;
  const hash = await revokingRevision(context, record);
  if (!hash) return {};
  const name = endingName(hash);
  const stated = await askEach(context, [rootTao, tao], did, async (statements, by) =>
    statements.has(name) ? [await verified(context, statements.get(name), did, { kind: 'revoked', by })] : [],
  );
  return stated.gap === undefined ? stated : { gap: stated.gap };
}

/** As `endingOf`, for the revision that revoked, with no signature checked. So it may word a story, and no verdict. */
export function uncheckedEndingOf(
  { did, hash, tao, rootTao }: AttributeRecord,
  documentOf: (did: string) => DidDocument | null | undefined,
): Ending | undefined {
  const name = endingName(hash);
  const stated = whoMaySpeak([rootTao, tao], did).map((by): Stated => {
    const statements = statementsIn(documentOf(by) ?? { id: by });
    const statement = statements.get(name);
    return statements.has(name)
      ? { ending: statement?.subject === did ? statement.ending : { kind: 'revoked', by } }
      : {};
  });
  return harshest(stated).ending;
}

/**
 * A subject could file an earlier accreditation again, one without a status entry. So the statement alone suspends,
 * whatever the status list says. `latest` is the id of the attribute's latest revision.
 */
export function suspensionOf(
  context: CheckContext,
  { did, hash: latest, tao }: AttributeRecord,
  accreditor: string | undefined,
): Promise<Stated> {
  const start = suspensionName(did);
  return askEach(context, [accreditor, tao], did, async (statements, by) => {
    const all: Stated[] = [];
    for (const [name, statement] of statements) {
      if (!name.startsWith(start)) continue;
      const named = await context.evidence.attribute(did, name.slice(start.length));
      if (named.state === 'unavailable') all.push({ gap: named.reason });
      if (named.state !== 'found' || named.value.hash !== latest) continue;
      const stated = await verified(context, statement, did, { kind: 'suspended', by });
      const { at } = context.options;
      const isLater = at !== undefined && Date.parse(stated.ending?.since ?? '') > at.getTime();
      if (!isLater) all.push(stated);
    }
    return all;
  });
}
