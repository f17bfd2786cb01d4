import { segment } from '@ebsi/reader';
import { readIssuer as readIssuerReply, type AttributeReply } from '@ebsi/replies';
import { TrustdeskError } from '@shared/errors/index';
import { readFiling } from '@store/mirror/filing';
import { recordKey, type History } from '@store/mirror/records';
import type { Attribute } from '@trust/records';
import { readAttribute, toAttribute } from '../read-record';
import { readProxies } from './read-proxies';
import { isJunk, type Reading, type Source } from './reading';

const MAX_HISTORY_CHARACTERS = 16_000_000;

/** The latest revision itself, or only an id to ask for it by. */
type Listed = Attribute | string;

const usable = (replies: AttributeReply[]): Listed[] =>
  replies.map((reply) => (reply.issuerType === 'undefined' ? reply.hash : toAttribute(reply)));

/** One request where the server has a form that holds all the attributes. Undefined: there is no such issuer. */
async function listAttributes(source: Source, did: string): Promise<Listed[] | undefined> {
  const { reader } = source;
  if (source.attributesBy === 'list') return reader.attributeIds(did);
  try {
    if (!source.attributesBy) {
      const issuer = await reader.issuer(did);
      if (!issuer || issuer.attributes) return issuer?.attributes && usable(issuer.attributes);
    }
    const path = `/issuers/${segment(did)}?version=deprecated`;
    const issuer = await reader.json('issuersRegistry', path, (value) => readIssuerReply(value, did));
    if (issuer) source.attributesBy ??= issuer.attributes ? 'deprecated-version' : 'list';
    if (issuer?.attributes) return usable(issuer.attributes);
  } catch (error) {
    // The server does not know that form, or one huge attribute spoils the reply for all.
    if (!isJunk(error)) throw error;
  }
  return reader.attributeIds(did);
}

function heldRevisions({ records, full }: Source, did: string, attributeId: string): Attribute[] {
  if (full) return [];
  const seen = records.versions(recordKey('attribute', did, attributeId)).flatMap(({ value }) => value ?? []);
  return [...(records.get(recordKey('history', did, attributeId))?.value?.earlier ?? []), ...seen];
}

async function readHistory(source: Source, did: string, known: Attribute) {
  const { reader } = source;
  const listed = (await reader.revisionList(did, known.hash)) ?? [];
  const [first] = listed;
  if (!first) throw new TrustdeskError('REPLY_UNUSABLE', 'The registry lists no revision of an attribute.');
  const attributeId = typeof first === 'string' ? first : first.hash;
  const held = [known, ...heldRevisions(source, did, attributeId)];
  const revisions: Attribute[] = [];
  let size = 0;
  for (const item of listed) {
    const reply =
      typeof item === 'string'
        ? (held.find(({ hash }) => hash === item) ?? (await reader.revision(did, attributeId, item)))
        : item;
    size += reply?.body.length ?? Infinity;
    if (!reply || size > MAX_HISTORY_CHARACTERS) {
      throw new TrustdeskError('REPLY_UNUSABLE', "An attribute's history is incomplete or too large.");
    }
    revisions.push(toAttribute(reply));
  }
  // A write may have landed since `known` was read.
  const latest = revisions.at(-1)?.hash === known.hash ? known : (revisions.at(-1) ?? known);
  const history: History = { earlier: revisions.slice(0, -1), latest: latest.hash };
  return { attributeId, history, latest };
}

/** Without a history, the id that the body claims counts if the registry serves the same revision under it. */
async function guessId({ reader }: Source, did: string, { body, hash }: Attribute): Promise<string> {
  const claimed = readFiling(body)?.reservedId;
  return claimed && (await reader.attribute(did, claimed))?.hash === hash ? claimed : hash;
}

/** Gives the ids under which the mirror may know the attribute. */
async function readListed(reading: Reading, did: string, listed: Listed): Promise<string[]> {
  const { source } = reading;
  const { records, reader } = source;
  const listedId = typeof listed === 'string' ? listed : listed.hash;
  const key = recordKey('attribute', did, records.attributeIdOf(did, listedId) ?? listedId);
  const latest =
    typeof listed === 'string'
      ? (await reading.attempt(key, () => readAttribute(reader, did, listed), true))?.value
      : listed;
  if (!latest) return [key.item];

  if (!source.full && records.get({ ...key, kind: 'history' })?.value?.latest === latest.hash) {
    reading.note(key, latest);
    return [key.item];
  }
  const told = (await reading.attempt(recordKey('history', did), () => readHistory(source, did, latest)))?.value;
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
  const answer = await reading.attempt(recordKey('attribute', did), () => listAttributes(reading.source, did));
  if (!answer) return;
  reading.note(recordKey('issuer', did), answer.value && {});
  const found = new Set<string>();
  for (const listed of answer.value ?? []) (await readListed(reading, did, listed)).forEach((id) => found.add(id));

  // Only the registry's own word makes an attribute absent: one that is not in the list may just be newer than it.
  for (const { item } of records.ofDid('attribute', did)) {
    if (!found.has(item)) await reading.read(recordKey('attribute', did, item), () => readAttribute(reader, did, item));
  }
}

export async function readIssuer(reading: Reading, did: string): Promise<void> {
  await readAttributes(reading, did);
  await readProxies(reading, did);
}
