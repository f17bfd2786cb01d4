import { isObject } from '@trust/json';

/** By their number in a contract call. */
export const ISSUER_TYPES = ['undefined', 'RootTAO', 'TAO', 'TI', 'Revoked'] as const;
export type IssuerType = (typeof ISSUER_TYPES)[number];

export interface DidDocumentReply {
  id: string;
  controller?: string | string[];
  verificationMethod?: { id: string; type?: string; controller?: string; publicKeyJwk?: Record<string, unknown> }[];
  [member: string]: unknown;
}

/** One revision of an attribute. */
export interface AttributeReply {
  /** The revision's id: 64 hex digits, without `0x`. */
  hash: string;
  /** Empty for a pending invitation, and after any change of type. */
  body: string;
  issuerType: IssuerType;
  tao: string;
  rootTao: string;
}

export interface IssuerReply {
  did: string;
  /** Whether it ever stored a credential. */
  hasAttributes: boolean;
  /** The latest revision of each attribute, from the servers that send them along. */
  attributes?: AttributeReply[];
}

export interface ProxyReply {
  prefix: string;
  headers: Record<string, string | number | boolean>;
  testSuffix: string;
}

export interface PageReply<Item> {
  items: Item[];
  /** Absent from the APIs that read from an indexer. */
  total?: number;
  isLast: boolean;
}

/** 64 lower-case hex digits without `0x`, as REST spells attribute and revision ids. */
export function bareId(id: string): string {
  return id.replace(/^0x/i, '').toLowerCase();
}

// Each reader below gives undefined for a reply that is not of its shape.

export function readAttribute(value: unknown): AttributeReply | undefined {
  if (!isObject(value)) return undefined;
  const { hash, body, tao, rootTao } = value;
  const issuerType = ISSUER_TYPES.find((type) => type === value.issuerType);
  if (typeof hash !== 'string' || typeof body !== 'string' || !issuerType) return undefined;
  if (typeof tao !== 'string' || typeof rootTao !== 'string') return undefined;
  return { hash: bareId(hash), body, issuerType, tao, rootTao };
}

export function readIssuer(value: unknown, did: string): IssuerReply | undefined {
  if (!isObject(value) || value.did !== did) return undefined;
  if (typeof value.hasAttributes === 'boolean') return { did, hasAttributes: value.hasAttributes };
  if (!Array.isArray(value.attributes)) return undefined;
  const attributes = value.attributes.map(readAttribute);
  if (!attributes.every((attribute) => attribute !== undefined)) return undefined;
  return { did, hasAttributes: attributes.some(({ body }) => body !== ''), attributes };
}

export function readDidDocument(value: unknown, did: string): DidDocumentReply | undefined {
  if (!isObject(value) || value.id !== did) return undefined;
  const { verificationMethod = [] } = value;
  const wellFormed =
    Array.isArray(verificationMethod) && verificationMethod.every((key) => isObject(key) && typeof key.id === 'string');
  return wellFormed ? (value as DidDocumentReply) : undefined;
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
): PageReply<Item> | undefined {
  if (!isObject(value) || !Array.isArray(value.items)) return undefined;
  const items = value.items.map((item) => (isObject(item) ? readItem(item) : undefined));
  if (!items.every((item) => item !== undefined)) return undefined;
  const total = typeof value.total === 'number' ? value.total : undefined;
  // `links.next` is always present, so the end is found by counting. A list without a page size is not paged.
  if (typeof value.pageSize !== 'number') return { items, total, isLast: true };
  const isLast = total === undefined ? items.length < value.pageSize : page * value.pageSize >= total;
  return { items, total, isLast: isLast || items.length === 0 };
}
