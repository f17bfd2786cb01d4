import { isObject } from '@trust/json';
import { bareId, type Attribute, type DidDocument, type Issuer, type ListPage } from '@trust/records';

/** By their number in a contract call. */
export const ISSUER_TYPES = ['undefined', 'RootTAO', 'TAO', 'TI', 'Revoked'] as const;

// Each reader below gives undefined for a reply that is not of its shape.

export function readAttribute(value: unknown): Attribute | undefined {
  if (!isObject(value)) return undefined;
  const { hash, body, tao, rootTao } = value;
  const issuerType = ISSUER_TYPES.find((type) => type === value.issuerType);
  if (typeof hash !== 'string' || typeof body !== 'string' || !issuerType || issuerType === 'undefined')
    return undefined;
  if (typeof tao !== 'string' || typeof rootTao !== 'string') return undefined;
  return { hash: bareId(hash), body, issuerType, tao, rootTao };
}

/** Older servers send each attribute's latest revision along, in place of `hasAttributes`. */
export function readIssuer(value: unknown, did: string): Issuer | undefined {
  if (!isObject(value) || value.did !== did) return undefined;
  if (typeof value.hasAttributes === 'boolean') return { did, hasAttributes: value.hasAttributes };
  if (!Array.isArray(value.attributes) || !value.attributes.every(isObject)) return undefined;
  return { did, hasAttributes: value.attributes.some(({ body }) => body !== '') };
}

export function readDidDocument(value: unknown, did: string): DidDocument | undefined {
  if (!isObject(value) || value.id !== did) return undefined;
  const verificationMethod = value.verificationMethod ?? [];
  const wellFormed =
    Array.isArray(verificationMethod) && verificationMethod.every((key) => isObject(key) && typeof key.id === 'string');
  return wellFormed ? (value as DidDocument) : undefined;
}

const SCHEMA_KEYWORDS = [
  '$schema',
  '$id',
  '$ref',
  'properties',
  'required',
  'patternProperties',
  'allOf',
  'anyOf',
  'oneOf',
  'if',
];

/** Any object is a schema that everything fits, so an empty reply or an error sent with a 200 must not pass for one. */
export function readSchema(value: unknown): Record<string, unknown> | undefined {
  if (!isObject(value)) return undefined;
  return value.type === 'object' || SCHEMA_KEYWORDS.some((keyword) => keyword in value) ? value : undefined;
}

export function readPage<Item>(
  value: unknown,
  page: number,
  readItem: (item: Record<string, unknown>) => Item | undefined,
): ListPage<Item> | undefined {
  if (!isObject(value) || !Array.isArray(value.items)) return undefined;
  const items = value.items.map((item) => (isObject(item) ? readItem(item) : undefined));
  if (!items.every((item) => item !== undefined)) return undefined;
  const total = typeof value.total === 'number' ? value.total : undefined;
  // `links.next` is always present, so the end is found by counting. A list without a page size is not paged.
  if (typeof value.pageSize !== 'number') return { items, total, isLast: true };
  const isLast = total === undefined ? items.length < value.pageSize : page * value.pageSize >= total;
  const isShort = total !== undefined && items.length < Math.min(value.pageSize, total - (page - 1) * value.pageSize);
  return { items, total, isLast: isLast || items.length === 0, ...(isShort && { isShort }) };
}
