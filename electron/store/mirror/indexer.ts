import { filingOf, readFiledBody } from '@trust/chain/filed-body';
import type { Attribute } from '@trust/records';
import type { Prepare } from '../database';
import { citationsOf, claimedName, roleOf, statusUrlsOf, typesOf } from './filing';
import { likenessesOf, likenessWord, wordsIn } from './likeness';
import type { RecordReader } from './record-reader';
import { recordKey, type Version } from './records';

const listOrNull = (items: readonly string[]): string | null => (items.length > 0 ? JSON.stringify(items) : null);

/** `VerifiableDiploma` is found by "diploma" too, and a DID with or without its `z`. */
function wordsOf(did: string, name = '', types: string[] = [], identifiers: string[] = []): string {
  const subject = did.slice(did.lastIndexOf(':') + 1);
  const parts = types.map((type) => type.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2'));
  const words = wordsIn([subject, subject.slice(1), name, ...identifiers, ...types, ...parts].join(' '));
  return [...words, ...likenessesOf(name, identifiers).map(likenessWord)].join(' ');
}

const millisecondsOf = (date: { seconds: number } | undefined): number | null => (date ? date.seconds * 1000 : null);

/** What the indexes take from an attribute's body. It needs no database, so another thread can work it out. */
export function summariseBody(token: string, did: string) {
  const body = readFiledBody(token, did);
  const [name, types] = [claimedName(body), typesOf(body)];
  return {
    isReadable: body !== undefined,
    name: name ?? null,
    types: JSON.stringify(types),
    citations: citationsOf(body),
    validFrom: millisecondsOf(body?.validity.from),
    validUntil: millisecondsOf(body?.validity.until),
    issuer: body?.issuer,
    keyId: body?.keyId ?? null,
    issuedAt: body?.issuedAt ?? null,
    statusUrls: listOrNull(statusUrlsOf(body)),
    words: wordsOf(did, name, types, body?.particulars.identifiers),
  };
}

export type BodySummary = ReturnType<typeof summariseBody>;

/** Keeps the tables that are computed from the records in step with them. Call its other methods within `batch`. */
export class Indexer {
  readonly #counts = new Map<string, number>();
  #words: [recordId: number, words: string][] = [];

  constructor(
    private readonly prepare: Prepare,
    private readonly records: RecordReader,
  ) {}

  /** Writes counts and words last: FTS5 makes a new segment whenever an update of another table comes between words. */
  batch(work: () => void): void {
    try {
      work();
      const tally = 'INSERT INTO tally VALUES (?, ?) ON CONFLICT DO UPDATE SET count = count + excluded.count';
      for (const count of this.#counts) this.prepare(tally).run(...count);
      for (const words of this.#words) this.prepare('INSERT INTO search (rowid, words) VALUES (?, ?)').run(...words);
    } finally {
      this.#counts.clear();
      this.#words = [];
    }
  }

  add(version: Version, previous: Version | undefined, summary?: BodySummary): void {
    const isPresent = (held?: Version): number => Number(held !== undefined && held.value !== null);
    this.#tally(version.kind, isPresent(version) - isPresent(previous));
    if (version.value === null) return;
    const { id, did, item, since } = version;
    switch (version.kind) {
      case 'attribute':
        this.#addRevisions(did, item, [item, version.value.hash], since);
        return this.#addAttribute(version, version.value, summary);
      case 'history': {
        const { earlier, latest } = version.value;
        this.#addRevisions(did, item, [item, ...earlier.map(({ hash }) => hash), latest], since);
        const current = this.records.get(recordKey('attribute', did, item));
        if (current?.value?.issuerType === 'Revoked') this.#addAttribute(current, current.value);
        return;
      }
      case 'alias':
        return this.#addRevisions(did, version.value.attributeId, [item], since);
      case 'did':
        if (!previous?.value) this.#words.push([id, wordsOf(did)]);
    }
  }

  /** For a version that was replaced before the mirror saw it. */
  addEarlier(version: Version): void {
    if (version.kind === 'attribute' && version.value) this.#addAttribute(version, version.value);
    else if (version.kind === 'did') this.#words.push([version.id, wordsOf(version.did)]);
  }

  /** Follows the records when an attribute turns out to have another id. */
  rename(did: string, from: string, to: string, wasHeldTwice: boolean): void {
    this.prepare('UPDATE attribute SET attribute_id = ? WHERE did = ? AND attribute_id = ?').run(to, did, from);
    this.prepare('UPDATE revision SET attribute_id = ? WHERE did = ? AND attribute_id = ?').run(to, did, from);
    this.prepare('UPDATE attribute SET parent = ? WHERE parent = ?').run(to, from);
    if (wasHeldTwice) this.#tally('attribute', -1);
  }

  #tally(kind: string, change: number): void {
    if (change !== 0) this.#counts.set(kind, (this.#counts.get(kind) ?? 0) + change);
  }

  #addRevisions(did: string, attributeId: string, revisionIds: string[], since: number): void {
    let added = 0;
    for (const revisionId of new Set(revisionIds)) {
      const insert = this.prepare('INSERT OR IGNORE INTO revision VALUES (?, ?, ?, ?)');
      if (insert.run(revisionId, did, attributeId, since).changes === 0) continue;
      added++;
      // A child that cites this revision may have come first.
      if (revisionId !== attributeId) {
        this.prepare('UPDATE attribute SET parent = ? WHERE parent = ?').run(attributeId, revisionId);
      }
    }
    this.#tally('revision', added);
  }

  /** A revocation wipes the role and the body, yet people still ask what was revoked. */
  #beforeRevocation({ did, item, since, value }: Version<'attribute'>): Attribute | undefined {
    const seen = this.records.versions(recordKey('attribute', did, item)).filter((version) => version.until <= since);
    const earlier = this.records.get(recordKey('history', did, item))?.value?.earlier ?? [];
    const place = earlier.findIndex(({ hash }) => hash === value?.hash);
    const told = place < 0 ? earlier : earlier.slice(0, place);
    const live = [...seen.flatMap(({ value }) => value ?? []), ...told].filter(roleOf);
    return live.findLast(({ body }) => body !== '') ?? live.at(-1);
  }

  #addAttribute(version: Version<'attribute'>, attribute: Attribute, summary?: BodySummary): void {
    const { id, did, item, since, until } = version;
    const shown = attribute.issuerType === 'Revoked' ? (this.#beforeRevocation(version) ?? attribute) : attribute;
    const body = shown === attribute && summary ? summary : summariseBody(shown.body, did);
    const filing = filingOf(attribute);
    const role = roleOf(shown);
    const cited = body.citations.map((cite) => this.records.attributeIdOf(cite.did, cite.id) ?? cite.id);
    // Where the registry records a parent, the attribute stands on that one, whatever its body cites.
    const parents = shown.parentAttributeId ? [shown.parentAttributeId, ...cited] : cited;
    const [parent = shown.tao, ...others] = role === 'RootTAO' ? [''] : new Set(parents);
    this.prepare('INSERT OR REPLACE INTO attribute VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)').run(
      id,
      did,
      item,
      since,
      until,
      filing === 'filed' && !body.isReadable ? 'unreadable' : filing,
      role ?? null,
      body.validFrom,
      body.validUntil,
      parent,
      listOrNull(others),
      body.issuer ?? shown.tao,
      body.keyId,
      body.issuedAt,
      body.statusUrls,
      body.name,
      body.types,
    );
    this.#words.push([id, body.words]);
  }
}
