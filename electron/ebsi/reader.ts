import { TrustdeskError } from '@shared/errors/index';
import { isObject } from '@trust/json';
import { unusableReply } from './http-errors';
import { textOf } from './receipt';
import {
  bareId,
  readAttribute,
  readDidDocument,
  readIssuer,
  readSchema,
  type AttributeReply,
  type DidDocumentReply,
  type IssuerReply,
  type PageReply,
  type ProxyReply,
} from './replies';
import { RestClient, type ReadOptions } from './rest';

/** Values from tokens end up in paths, and must stay one segment. */
export function segment(value: string): string {
  if (/^\.{0,2}$/.test(value)) throw new TrustdeskError('REPLY_UNUSABLE', 'An identifier is empty or only dots.');
  return encodeURIComponent(value.replace(/\p{Cs}/gu, '\uFFFD')).replaceAll('%3A', ':');
}

const issuerPath = (did: string): string => `/issuers/${segment(did)}`;
const attributePath = (did: string, id: string): string => `${issuerPath(did)}/attributes/${segment(bareId(id))}`;
const proxyPath = (did: string, id: string): string => `${issuerPath(did)}/proxies/0x${segment(bareId(id))}`;
const readObject = (value: unknown): Record<string, unknown> | undefined => (isObject(value) ? value : undefined);
const readId = ({ id }: Record<string, unknown>): string | undefined =>
  typeof id === 'string' ? bareId(id) : undefined;

/** The registries' read routes, alike in both generations. Undefined always means "the registry says it is absent". */
export class EbsiReader extends RestClient {
  didDocument(did: string, options: ReadOptions & { validAt?: string } = {}): Promise<DidDocumentReply | undefined> {
    const query = options.validAt ? `?valid-at=${encodeURIComponent(options.validAt)}` : '';
    return this.json('didRegistry', `/identifiers/${segment(did)}${query}`, (value) => readDidDocument(value, did), {
      ...options,
      accept: 'application/did+ld+json',
    });
  }

  async issuersPage(page: number, options?: ReadOptions): Promise<PageReply<string>> {
    const reply = await this.page('issuersRegistry', '/issuers', page, ({ did }) => textOf(did), options);
    if (!reply) throw unusableReply(this.titleOf('issuersRegistry'));
    return reply;
  }

  issuer(did: string, options?: ReadOptions): Promise<IssuerReply | undefined> {
    return this.json('issuersRegistry', issuerPath(did), (value) => readIssuer(value, did), options);
  }

  /** One id for each attribute. Older servers list the latest revision's: `revisions` starts with the attribute's own. */
  attributeIds(did: string, options?: ReadOptions): Promise<string[] | undefined> {
    return this.list('issuersRegistry', `${issuerPath(did)}/attributes`, readId, options);
  }

  /** The latest revision, by the id of any revision. */
  attribute(did: string, id: string, options?: ReadOptions): Promise<AttributeReply | undefined> {
    return this.#revisionAt(attributePath(did, id), options);
  }

  /** Oldest first. Newer servers list ids only, and older ones whole revisions. */
  revisionList(did: string, id: string, options?: ReadOptions): Promise<(string | AttributeReply)[] | undefined> {
    const readItem = (item: Record<string, unknown>) => readAttribute(item) ?? readId(item);
    return this.list('issuersRegistry', `${attributePath(did, id)}/revisions`, readItem, options);
  }

  /** Served only where `revisionList` gives ids. */
  revision(did: string, id: string, revisionId: string, options?: ReadOptions): Promise<AttributeReply | undefined> {
    return this.#revisionAt(`${attributePath(did, id)}/revisions/${segment(bareId(revisionId))}`, options);
  }

  /** Oldest first, so the first one's `hash` is the attribute's id. */
  async revisions(did: string, id: string, options?: ReadOptions): Promise<AttributeReply[] | undefined> {
    const listed = await this.revisionList(did, id, options);
    if (!listed) return undefined;
    const revisions: AttributeReply[] = [];
    for (const item of listed) {
      const revision = typeof item === 'string' ? await this.revision(did, id, item, options) : item;
      if (!revision) throw unusableReply(this.titleOf('issuersRegistry'));
      revisions.push(revision);
    }
    return revisions;
  }

  /** The attribute's own id, from the id of any revision. v4 silently ignores a write that names a later one. */
  async firstRevisionId(did: string, id: string, options?: ReadOptions): Promise<string | undefined> {
    const [first] = (await this.revisionList(did, id, options)) ?? [];
    return typeof first === 'string' ? first : first?.hash;
  }

  proxyIds(did: string, options?: ReadOptions): Promise<string[] | undefined> {
    return this.list('issuersRegistry', `${issuerPath(did)}/proxies`, ({ proxyId }) => textOf(proxyId), options);
  }

  /** As the issuer stored it: any member may be missing or of another type. */
  proxy(did: string, proxyId: string, options?: ReadOptions): Promise<Partial<ProxyReply> | undefined> {
    return this.json('issuersRegistry', proxyPath(did, proxyId), readObject, options);
  }

  /** A status list, passed through by the registry. `path` follows the proxy's id and starts with a slash. */
  async throughProxy(did: string, proxyId: string, path: string, options?: ReadOptions): Promise<string | undefined> {
    const base = proxyPath(did, proxyId);
    if (!new URL(`http://registry${base}${path}`).pathname.startsWith(`${base}/`)) {
      throw new TrustdeskError('REPLY_UNUSABLE', "The status list's path leads out of the issuer's proxy.");
    }
    return (await this.text('issuersRegistry', base + path, { ...options, accept: 'text/plain, */*' }))?.trim();
  }

  async schemaIds(options?: ReadOptions): Promise<string[]> {
    return (await this.list('schemasRegistry', '/schemas', ({ schemaId }) => textOf(schemaId), options)) ?? [];
  }

  /** The latest revision, by the `0x` or the `z` form of its id. */
  schema(id: string, options?: ReadOptions): Promise<Record<string, unknown> | undefined> {
    return this.json('schemasRegistry', `/schemas/${segment(id)}`, readSchema, options);
  }

  schemaRevisionIds(id: string, options?: ReadOptions): Promise<string[] | undefined> {
    const path = `/schemas/${segment(id)}/revisions`;
    return this.list('schemasRegistry', path, ({ schemaRevisionId }) => textOf(schemaRevisionId), options);
  }

  schemaRevision(id: string, revisionId: string, options?: ReadOptions): Promise<Record<string, unknown> | undefined> {
    const path = `/schemas/${segment(id)}/revisions/${segment(revisionId)}`;
    return this.json('schemasRegistry', path, readSchema, options);
  }

  async policyNames(options?: ReadOptions): Promise<string[]> {
    return (await this.list('policiesRegistry', '/policies', ({ policyName }) => textOf(policyName), options)) ?? [];
  }

  /** The policies that an Ethereum address satisfies, such as `TIR:setAttributeMetadata`. */
  async policiesOf(address: string, options?: ReadOptions): Promise<string[]> {
    const read = (value: unknown): string[] | undefined => {
      const attributes = isObject(value) ? value.attributes : undefined;
      if (Array.isArray(attributes)) return attributes.map(String);
      return isObject(attributes) ? Object.keys(attributes) : undefined;
    };
    return (await this.json('policiesRegistry', `/users/${segment(address)}`, read, options)) ?? [];
  }

  #revisionAt(path: string, options?: ReadOptions): Promise<AttributeReply | undefined> {
    const read = (value: unknown) => (isObject(value) ? readAttribute(value.attribute) : undefined);
    return this.json('issuersRegistry', path, read, options);
  }
}
