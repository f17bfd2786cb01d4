import { recordKey, type History } from '@store/mirror/records';
import { readFiledBody } from '@trust/chain/filed-body';
import type { Attribute } from '@trust/records';
import { readProxies } from './read-proxies';
import type { Reading, Source } from './reading';

function heldRevisions({ records, full }: Source, did: string, attributeId: string): Attribute[] {
  if (full) return [];
  const seen = records.versions(recordKey('attribute', did, attributeId)).flatMap(({ value }) => value ?? []);
  return [...(records.get(recordKey('history', did, attributeId))?.value?.earlier ?? []), ...seen];
}

async function readHistory(source: Source, did: string, listedId: string, known: Attribute) {
  const held = (attributeId: string): Attribute[] => heldRevisions(source, did, attributeId);
  const revisions = await source.reader.history(did, listedId, known, { held });
  // A write may have landed since `known` was read.
  const latest = revisions.at(-1)?.hash === known.hash ? known : (revisions.at(-1) ?? known);
  const history: History = { earlier: revisions.slice(0, -1), latest: latest.hash };
  return { attributeId: (revisions[0] ?? latest).hash, history, latest };
}

/** Without a history, the id that the body claims counts if the registry serves the same revision under it. */
async function guessId({ reader }: Source, did: string, { body, hash }: Attribute): Promise<string> {
  const claimed = readFiledBody(body, did)?.reservedAttributeId;
  return claimed && (await reader.attribute(did, claimed))?.hash === hash ? claimed : hash;
}

/** Gives the ids under which the mirror may know the attribute. */
async function readListed(reading: Reading, did: string, listed: Attribute | string): Promise<string[]> {
  const { source } = reading;
  const { records, reader } = source;
  const listedId = typeof listed === 'string' ? listed : listed.hash;
  const key = recordKey('attribute', did, records.attributeIdOf(did, listedId) ?? listedId);
  const latest =
    typeof listed === 'string'
      ? (await reading.attempt(key, () => reader.listedAttribute(did, listed)))?.value
      : listed;
  if (!latest) return [key.item];

  if (!source.full && records.get({ ...key, kind: 'history' })?.value?.latest === latest.hash) {
    reading.note(key, latest);
    return [key.item];
  }
  const told = (await reading.attempt(recordKey('history', did), () => readHistory(source, did, listedId, latest)))
    ?.value;
  if (!told) {
    const item = key.item === latest.hash ? await guessId(source, did, latest) : key.item;
    reading.note({ ...key, item }, latest);
    return [item];
  }
  reading.note(recordKey('history', did, told.attributeId), told.history);
  reading.note({ ...key, item: told.attributeId }, told.latest);
  return [told.latest.hash, ...told.history.earlier.map(({ hash }) => hash)];
}

export async function readAttributes(reading: Reading, did: string): Promise<void> {
  const { records, reader } = reading.source;
  const answer = await reading.attempt(recordKey('attribute', did), () => reader.attributesAtOnce(did));
  if (!answer) return;
  reading.note(recordKey('issuer', did), answer.value && {});
  const found = new Set<string>();
  for (const listed of answer.value ?? []) (await readListed(reading, did, listed)).forEach((id) => found.add(id));

  // One that is not in the list may just be newer than it.
  for (const { item } of records.ofDid('attribute', did)) {
    if (!found.has(item)) await reading.read(recordKey('attribute', did, item), () => reader.attribute(did, item));
  }
}

export async function readIssuer(reading: Reading, did: string): Promise<void> {
  await readAttributes(reading, did);
  await readProxies(reading, did);
}
