import { capabilitiesOf } from '@shared/capabilities';
import { TrustdeskError } from '@shared/errors/index';
import { generationOf, type Endpoint } from '@shared/network';
import { isObject, refuseDeepNesting, textOf } from '@trust/json';
import {
  bareId,
  type Attribute,
  type DidDocument,
  type Issuer,
  type IssuerProxy,
  type JsonObject,
  type ListPage,
} from '@trust/records';
import { multibaseSchemaId } from '@trust/schemas/ids';
import { encodedListOf } from '@trust/status/encoded-list';
import { confirmed, ifServed, MissingRecord, NO_MEMORY, required, type Doubt, type Memory } from './absence';
import { coreReads } from './issuers/core-reads';
import type { GenerationReads } from './issuers/generation-reads';
import { LegacyReads } from './issuers/legacy-reads';
import type { NetworkClient } from './network-client';
import { attributePath, issuerPath, proxyPath, schemaPath } from './paths';
import { readDidDocument, readIssuer, readSchema } from './replies';
import { RestClient, segment, type ReadOptions } from './rest';

const LISTS = {
  issuers: { service: 'issuersRegistry', path: '/issuers', member: 'did' },
  DIDs: { service: 'didRegistry', path: '/identifiers', member: 'did' },
  schemas: { service: 'schemasRegistry', path: '/schemas', member: 'schemaId' },
} as const;
export type ListName = keyof typeof LISTS;

const MAX_HISTORY_CHARACTERS = 16_000_000;

export interface HistoryOptions extends ReadOptions {
  /** The revisions that need not be asked for again, by the attribute's own id. */
  held?(attributeId: string): Attribute[];
}

const asRevocationState = (options?: ReadOptions) => ({ ...options, isRevocationState: true });
const readObject = (value: unknown): JsonObject | undefined => (isObject(value) ? value : undefined);
const readId = ({ id }: JsonObject): string | undefined => (typeof id === 'string' ? bareId(id) : undefined);
const hashOf = (revision: Attribute | string): string => (typeof revision === 'string' ? revision : revision.hash);

/**
 * The registries' records, on every generation. Undefined always means an absence that was confirmed, as `absence.ts`
 * lays down. Where the node could not say, or denies what is known to exist, a method throws an `unavailable` error.
 */
export class EbsiReader extends RestClient {
  readonly #generation: GenerationReads;

  constructor(
    network: Endpoint,
    http: NetworkClient,
    private readonly memory: Memory = NO_MEMORY,
  ) {
    super(network, http);
    this.#generation = generationOf(network.versions) === 'core' ? coreReads : new LegacyReads(this);
  }

  /** Pages count from 1. An entry that names nothing is an empty text. */
  listPage(name: ListName, page: number, options?: ReadOptions): Promise<ListPage<string>> {
    const { service, path, member } = LISTS[name];
    const read = () => this.page(service, path, page, (item) => textOf(item[member]) ?? '', options);
    return required(read, this.about(service, `its list of ${name}`));
  }

  didDocument(
    did: string,
    { validAt, signal }: ReadOptions & { validAt?: string } = {},
  ): Promise<DidDocument | undefined> {
    const path = `/identifiers/${segment(did)}${validAt ? `?valid-at=${encodeURIComponent(validAt)}` : ''}`;
    const readDocument = (value: unknown): DidDocument | undefined => {
      refuseDeepNesting(value, 'The DID document');
      return readDidDocument(value, did);
    };
    const options = { signal, accept: 'application/did+ld+json', isRevocationState: true };
    return confirmed(() => this.json('didRegistry', path, readDocument, options), {
      ...this.about('didRegistry', `the DID ${did}`),
      exists: async () =>
        this.memory.exists({ kind: 'did', did, item: '' }) ||
        (await ifServed(Promise.resolve(this.#generation.didsControlledBy?.(did, { signal }))))?.includes(did) ||
        this.#headsList('DIDs', did, { signal }),
    });
  }

  /** Undefined where the network cannot list them. */
  async didsControlledBy(did: string, options?: ReadOptions): Promise<string[] | undefined> {
    const generation = this.#generation;
    if (!generation.didsControlledBy) return undefined;
    const exists = async (): Promise<boolean> => (await this.didDocument(did, options)) !== undefined;
    const doubt = { ...this.about('didRegistry', `the DID ${did}`), exists };
    return (await confirmed(async () => generation.didsControlledBy?.(did, options), doubt)) ?? [];
  }

  /** The first of the DIDs that authenticate with a key of this id. Undefined where the node cannot list them. */
  async didsWithKey(keyId: string, options?: ReadOptions): Promise<string[] | undefined> {
    const path = `/identifiers?verification-method-id=${segment(keyId)}&verification-relationship=authentication`;
    const read = () => this.page('didRegistry', path, 1, ({ did }) => textOf(did), options);
    return (await ifServed(required(read, this.about('didRegistry', 'its list of DIDs'))))?.items;
  }

  issuer(did: string, options?: ReadOptions): Promise<Issuer | undefined> {
    const read = () => this.#issuer(did, options);
    return this.#ofIssuer(did, read, () => this.#attributeIds(did, options), options);
  }

  /** One id for each attribute, which on older servers is that of its latest revision. Undefined: no such issuer. */
  attributeIds(did: string, options?: ReadOptions): Promise<string[] | undefined> {
    const read = () => this.#attributeIds(did, options);
    return this.#ofIssuer(did, read, () => this.#issuer(did, options), options);
  }

  /** Each attribute's own id and latest revision, oldest first. Empty for a DID that is no issuer. */
  async attributesOf(did: string, options?: ReadOptions): Promise<{ attributeId: string; latest: Attribute }[]> {
    const attributes: { attributeId: string; latest: Attribute }[] = [];
    const held = this.memory.attributeIds(did);
    for (const listedId of (await this.attributeIds(did, options)) ?? []) {
      const latest = await this.listedAttribute(did, listedId, options);
      const mayBeLater = this.#generation.listsLatestRevisions && latest.hash === listedId;
      const [first = listedId] = mayBeLater ? await this.#revisionList(did, listedId, options) : [];
      attributes.push({ attributeId: hashOf(first), latest });
    }
    // A node that is behind lists fewer than were seen before, and a revocation would then leave one standing.
    const has = (id: string): boolean =>
      attributes.some(({ attributeId, latest }) => [attributeId, latest.hash].includes(id));
    for (const id of held) {
      if (has(id)) continue;
      const latest = await this.listedAttribute(did, id, options);
      const [first = id] = await this.#revisionList(did, id, options);
      if (!has(hashOf(first))) attributes.push({ attributeId: hashOf(first), latest });
    }
    return attributes;
  }

  /** In as few requests as the server allows: the latest revisions, or else the ids for `listedAttribute`. */
  async attributesAtOnce(did: string, options?: ReadOptions): Promise<(Attribute | string)[] | undefined> {
    return (await this.#generation.attributesAtOnce?.(did, options)) ?? this.attributeIds(did, options);
  }

  /** The latest revision, by the id of any revision. */
  attribute(did: string, id: string, options?: ReadOptions): Promise<Attribute | undefined> {
    const item = bareId(id);
    return confirmed(() => this.#latestRevision(did, item, options), {
      ...this.about('issuersRegistry', `attribute ${item} of ${did}`),
      exists: async () => {
        if (this.memory.exists({ kind: 'attribute', did, item })) return true;
        const listed = await ifServed(this.attributeIds(did, options));
        if (listed?.includes(item)) return true;
        if (!listed || !this.#generation.listsLatestRevisions) return false;
        return Boolean((await ifServed(this.#revisionItems(did, item, options)))?.length);
      },
    });
  }

  /** The latest revision of an attribute that a list has just named. */
  listedAttribute(did: string, id: string, options?: ReadOptions): Promise<Attribute> {
    const about = this.about('issuersRegistry', `attribute ${id} of ${did}`);
    return required(() => this.#latestRevision(did, id, options), about);
  }

  /** Oldest first, so the first one's `hash` is the attribute's id. */
  async revisions(did: string, id: string, options?: ReadOptions): Promise<Attribute[] | undefined> {
    const latest = await this.attribute(did, id, options);
    return latest && this.history(did, bareId(id), latest, options);
  }

  /** As `revisions`, for an attribute that was just read. */
  async history(
    did: string,
    id: string,
    latest: Attribute,
    { held, signal }: HistoryOptions = {},
  ): Promise<Attribute[]> {
    const derived = this.#generation.deriveHistory?.(did, id, latest);
    if (derived) return derived;
    const listed = await this.#revisionList(did, id, { signal });
    if (!listed.some((item) => hashOf(item) === latest.hash)) {
      throw new MissingRecord(this.titleOf('issuersRegistry'), `revision ${latest.hash} of ${did}`);
    }
    const attributeId = hashOf(listed[0] ?? id);
    const known = [latest, ...(held?.(attributeId) ?? [])];
    const revisions: Attribute[] = [];
    let size = 0;
    for (const item of listed) {
      const revision =
        typeof item === 'string'
          ? (known.find(({ hash }) => hash === item) ?? (await this.#revision(did, attributeId, item, { signal })))
          : item;
      size += revision.body.length;
      if (size > MAX_HISTORY_CHARACTERS)
        throw new TrustdeskError('REPLY_UNUSABLE', "An attribute's history is too large.");
      revisions.push(revision);
    }
    return revisions;
  }

  /** Undefined: no such issuer. */
  proxyIds(did: string, options?: ReadOptions): Promise<string[] | undefined> {
    const read = () =>
      this.list('issuersRegistry', `${issuerPath(did)}/proxies`, ({ proxyId }) => textOf(proxyId), options);
    const exists = async (): Promise<boolean> => (await this.issuer(did, options)) !== undefined;
    return confirmed(read, { ...this.about('issuersRegistry', `the proxies of ${did}`), exists });
  }

  /** As the issuer stored it: any member may be missing or of another type. */
  proxy(did: string, proxyId: string, options?: ReadOptions): Promise<Partial<IssuerProxy> | undefined> {
    const read = () => this.json('issuersRegistry', proxyPath(did, proxyId), readObject, options);
    return confirmed(read, this.#doubtOfProxy(did, proxyId, options));
  }

  /** A status list, by the `path` that follows the proxy's id, with its slash. Undefined: no such proxy. */
  async throughProxy(did: string, proxyId: string, path: string, options?: ReadOptions): Promise<string | undefined> {
    const base = proxyPath(did, proxyId);
    if (!new URL(`http://registry${base}${path}`).pathname.startsWith(`${base}/`)) {
      throw new TrustdeskError('REPLY_UNUSABLE', "The status list's path leads out of the issuer's proxy.");
    }
    const read = () =>
      this.text('issuersRegistry', base + path, {
        ...options,
        accept: 'text/plain, */*',
        isRelayed: true,
        agreeOn: ({ body }) => encodedListOf(body.trim()),
      });
    return (await confirmed(read, this.#doubtOfProxy(did, proxyId, options)))?.trim();
  }

  schemaIds(options?: ReadOptions): Promise<string[]> {
    const read = () => this.list('schemasRegistry', '/schemas', ({ schemaId }) => textOf(schemaId), options);
    return required(read, this.about('schemasRegistry', 'its list of schemas'));
  }

  /** The latest revision, by the `0x` or the `z` form of its id. */
  schema(id: string, options?: ReadOptions): Promise<JsonObject | undefined> {
    const read = (value: unknown): JsonObject | undefined => {
      refuseDeepNesting(value, 'The schema');
      return readSchema(value);
    };
    const revisions = () => this.page('schemasRegistry', `${schemaPath(id)}/revisions`, 1, readObject, options);
    return confirmed(() => this.json('schemasRegistry', schemaPath(id), read, options), {
      ...this.about('schemasRegistry', `schema ${id}`),
      exists: async () =>
        this.memory.exists({ kind: 'schema', did: '', item: id }) ||
        Boolean((await ifServed(revisions()))?.items.length) ||
        this.#headsList('schemas', id, options),
    });
  }

  get servesPolicies(): boolean {
    return this.#generation.policiesOf !== undefined;
  }

  /** The policies that an Ethereum address satisfies, such as `TIR:setAttributeMetadata`. */
  async policiesOf(address: string, options?: ReadOptions): Promise<string[]> {
    if (this.#generation.policiesOf) return this.#generation.policiesOf(address, options);
    throw new TrustdeskError('METHOD_UNSUPPORTED', 'This network does not list the policies of an account.');
  }

  /** Whether the first page names it. A node whose ledger is down cannot serve that page, and then this throws. */
  async #headsList(name: ListName, id: string, options?: ReadOptions): Promise<boolean> {
    const ids = name === 'schemas' ? [id, multibaseSchemaId(id)] : [id];
    return (await ifServed(this.listPage(name, 1, options)))?.items.some((item) => ids.includes(item)) ?? false;
  }

  /** For two reads that each find something if, and only if, the DID is an issuer. */
  #ofIssuer<Value>(
    did: string,
    read: () => Promise<Value | undefined>,
    readOther: () => Promise<unknown>,
    options?: ReadOptions,
  ): Promise<Value | undefined> {
    return confirmed(read, {
      ...this.about('issuersRegistry', `the issuer ${did}`),
      exists: async () =>
        this.memory.exists({ kind: 'issuer', did, item: '' }) ||
        (await ifServed(readOther())) !== undefined ||
        this.#headsList('issuers', did, options),
    });
  }

  /** A proxy can be removed, so having seen it proves nothing. */
  #doubtOfProxy(did: string, proxyId: string, options?: ReadOptions): Doubt {
    return {
      ...this.about('issuersRegistry', `proxy ${proxyId} of ${did}`),
      exists: async () => ((await this.proxyIds(did, options)) ?? []).map(bareId).includes(bareId(proxyId)),
    };
  }

  #issuer(did: string, options?: ReadOptions): Promise<Issuer | undefined> {
    return this.json('issuersRegistry', issuerPath(did), (value) => readIssuer(value, did), options);
  }

  #attributeIds(did: string, options?: ReadOptions): Promise<string[] | undefined> {
    return this.list('issuersRegistry', `${issuerPath(did)}/attributes`, readId, asRevocationState(options));
  }

  async #latestRevision(did: string, id: string, options?: ReadOptions): Promise<Attribute | undefined> {
    const latest = await this.#revisionAt(attributePath(did, id), options);
    const isLive = latest && latest.issuerType !== 'Revoked';
    if (isLive && capabilitiesOf(this.network).revocationIsFinal && this.memory.sawRevoked(did, id)) {
      throw new MissingRecord(this.titleOf('issuersRegistry'), `the revocation of attribute ${id} of ${did}`);
    }
    return latest;
  }

  /** Newer servers list ids only, and older ones whole revisions. */
  #revisionItems(did: string, id: string, options?: ReadOptions): Promise<(Attribute | string)[] | undefined> {
    const readItem = (item: JsonObject) => this.#generation.readAttribute(item) ?? readId(item);
    return this.list('issuersRegistry', `${attributePath(did, id)}/revisions`, readItem, asRevocationState(options));
  }

  /** Oldest first, of an attribute that was just read. */
  #revisionList(did: string, id: string, options?: ReadOptions): Promise<(Attribute | string)[]> {
    const read = async () => {
      const items = await this.#revisionItems(did, id, options);
      return items?.length ? items : undefined;
    };
    return required(read, this.about('issuersRegistry', `the revisions of attribute ${id} of ${did}`));
  }

  #revision(did: string, id: string, revisionId: string, options?: ReadOptions): Promise<Attribute> {
    const path = `${attributePath(did, id)}/revisions/${segment(revisionId)}`;
    const about = this.about('issuersRegistry', `revision ${revisionId} of ${did}`);
    return required(() => this.#revisionAt(path, options), about);
  }

  #revisionAt(path: string, options?: ReadOptions): Promise<Attribute | undefined> {
    const read = (value: unknown) => (isObject(value) ? this.#generation.readAttribute(value.attribute) : undefined);
    return this.json('issuersRegistry', path, read, asRevocationState(options));
  }
}
