import { isObject, listOf } from '../../json';
import type { JsonObject } from '../../records';
import { says, type Words } from '../../words';

/*
 * A JSON-LD proof signs what a document means, and the checks read how it is spelt. Whoever holds a credential can
 * spell it anew under the same proof, and so hide its status under a full IRI. These rules find documents in which the
 * two may differ. Those in renamed.ts find a claim that goes by another name.
 */

const CREDENTIALS = 'https://www.w3.org/2018/credentials#';
const SECURITY = 'https://w3id.org/security#';

/** What the checks read from a document or a proof, by the IRI that is signed. */
const READ_BY_CHECKS = new Map([
  ...['issuer', 'holder', 'issuanceDate', 'expirationDate', 'validFrom', 'validUntil', 'credentialSubject']
    .concat('credentialStatus', 'credentialSchema', 'termsOfUse', 'verifiableCredential')
    .map((term) => [CREDENTIALS + term, term] as const),
  [`${SECURITY}expiration`, 'expires'],
  [`${SECURITY}challenge`, 'challenge'],
  [`${SECURITY}domain`, 'domain'],
  ['@type', 'type'],
  ['http://www.w3.org/1999/02/22-rdf-syntax-ns#type', ''],
]);

const PLAIN_KEYWORDS = ['@id', '@type', '@list', '@graph'];

/** Why the document hides something that is signed, or shows something that is not. `expanded` is its expanded form. */
export function explainHidden(document: JsonObject, expanded: unknown[]): Words | undefined {
  const [root] = expanded;
  if (expanded.length !== 1 || !isObject(root) || '@graph' in root || '@graph' in document)
    return 'It is not one object.';
  for (const [iri, term] of READ_BY_CHECKS) {
    const signed = listOf(root[iri]).length;
    if (signed > (term ? listOf(document[term]).length : 0))
      return says`Its ${{ name: term || 'type' }} is spelt so that a reader would miss it.`;
  }
  const statuses = listOf(document.credentialStatus).filter(isObject);
  if (statuses.some((status) => Object.keys(status).some((name) => /[:@/#]/.test(name))))
    return says`Its ${{ name: 'credentialStatus' }} is spelt so that a reader would miss part of it.`;

  const guarded = [root, ...listOf(root[`${CREDENTIALS}credentialStatus`])];
  const ids = new Set<unknown>(
    guarded.map((node) => (isObject(node) ? node['@id'] : undefined)).filter((id) => id !== undefined),
  );
  const isRead = (iri: string) =>
    (iri !== '@type' && READ_BY_CHECKS.has(iri)) || iri.startsWith('https://www.w3.org/ns/credentials/status#');
  for (const node of nodesIn(root)) {
    const keyword = Object.keys(node).find((name) => name.startsWith('@') && !PLAIN_KEYWORDS.includes(name));
    if ('@index' in node || (keyword && !('@value' in node)))
      return says`It uses ${{ name: keyword ?? '@index' }}, which a proof does not cover as it is written.`;
    if (ids.has(node['@id']) && !guarded.includes(node) && Object.keys(node).some(isRead))
      return 'Part of what it says of itself stands elsewhere in it.';
  }
  return undefined;
}

/** Some issuers give a credential and its subject one id. The proof then does not say which of them has which type. */
export function sharesTypes([root]: unknown[]): boolean {
  if (!isObject(root) || root['@id'] === undefined) return false;
  return [...nodesIn(root)].some((node) => node !== root && node['@id'] === root['@id'] && '@type' in node);
}

/**
 * A relative name has no place in what is signed. The processor finds that out only after it has used the name as a
 * key of a plain object, where `__proto__` would alter every object in the process.
 */
export function hasRelativeName(expanded: unknown[]): boolean {
  const isRelative = (name: unknown) => typeof name !== 'string' || !(name.includes(':') || name.startsWith('@'));
  for (const node of nodesIn(expanded)) {
    if ([...listOf(node['@id']), ...listOf(node['@type']), ...Object.keys(node)].some(isRelative)) return true;
  }
  return false;
}

/** At any depth. */
export function hasField(value: unknown, name: string): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return Object.hasOwn(value, name) || Object.values(value).some((child) => hasField(child, name));
}

function* nodesIn(value: unknown): Generator<JsonObject> {
  if (Array.isArray(value)) for (const item of value) yield* nodesIn(item);
  else if (isObject(value)) {
    yield value;
    if (!('@value' in value)) for (const child of Object.values(value)) yield* nodesIn(child);
  }
}
