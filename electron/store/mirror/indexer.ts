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

/** Keeps the tables that are computed from the records in step with them. */
export class Indexer {
  constructor(
    private readonly prepare: Prepare,
    private readonly records: RecordReader,
  ) {}

  add(version: Version, previous: Version | undefined): void {
    const isPresent = (held?: Version): number => Number(held !== undefined && held.value !== null);
    this.#tally(version.kind, isPresent(version) - isPresent(previous));
    if (version.value === null) return;
    const { id, did, item, since } = version;
    switch (version.kind) {
      case 'attribute':
        this.#addRevisions(did, item, [item, version.value.hash], since);
        return this.#addAttribute(version, version.value);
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
        if (!previous?.value) this.#addWords(id, wordsOf(did));
    }
  }

  /** For a version that was replaced before the mirror saw it. */
  addEarlier(version: Version): void {
    if (version.kind === 'attribute' && version.value) this.#addAttribute(version, version.value);
    else if (version.kind === 'did') this.#addWords(version.id, wordsOf(version.did));
  }

  /** Follows the records when an attribute turns out to have another id. */
  rename(did: string, from: string, to: string, wasHeldTwice: boolean): void {
    this.prepare('UPDATE attribute SET attribute_id = ? WHERE did = ? AND attribute_id = ?').run(to, did, from);
    this.prepare('UPDATE revision SET attribute_id = ? WHERE did = ? AND attribute_id = ?').run(to, did, from);
    this.prepare('UPDATE attribute SET parent = ? WHERE parent = ?').run(to, from);
    if (wasHeldTwice) this.#tally('attribute', -1);
  }

  #tally(kind: string, change: number): void {
    if (change === 0) return;
    this.prepare('INSERT INTO tally VALUES (?, ?) ON CONFLICT DO UPDATE SET count = count + excluded.count').run(
      kind,
      change,
    );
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

  #addAttribute(version: Version<'attribute'>, attribute: Attribute): void {
    const { id, did, item, since, until } = version;
    const shown = attribute.issuerType === 'Revoked' ? (this.#beforeRevocation(version) ?? attribute) : attribute;
    const body = readFiledBody(shown.body, did);
    const filing = filingOf(attribute);
    const name = claimedName(body);
    const role = roleOf(shown);
    const types = typesOf(body);
    const cited = citationsOf(body).map((cite) => this.records.attributeIdOf(cite.did, cite.id) ?? cite.id);
    // Where the registry records a parent, the attribute stands on that one, whatever its body cites.
    const parents = shown.parentAttributeId ? [shown.parentAttributeId, ...cited] : cited;
    const [parent = shown.tao, ...others] = role === 'RootTAO' ? [''] : new Set(parents);
    this.prepare('INSERT OR REPLACE INTO attribute VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)').run(
      id,
      did,
      item,
      since,
      until,
      filing === 'filed' && !body ? 'unreadable' : filing,
      role ?? null,
      millisecondsOf(body?.validity.from),
      millisecondsOf(body?.validity.until),
      parent,
      listOrNull(others),
      body?.issuer ?? shown.tao,
      body?.keyId ?? null,
      body?.issuedAt ?? null,
      listOrNull(statusUrlsOf(body)),
      name ?? null,
      JSON.stringify(types),
    );
    this.#addWords(id, wordsOf(did, name, types, body?.particulars.identifiers));
  }

  #addWords(recordId: number, words: string): void {
    this.prepare('INSERT INTO search (rowid, words) VALUES (?, ?)').run(recordId, words);
  }
}
