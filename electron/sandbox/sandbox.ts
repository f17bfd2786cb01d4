import { randomUUID } from 'node:crypto';
import type { ValidateFunction } from 'ajv';
import { LRUCache } from 'lru-cache';
import { getOrMake } from '@shared/maps';
import { generationOf, serviceUrl, type ApiVersions, type Service } from '@shared/network';
import { migrate, openDatabase } from '@store/database';
import { Faults } from './chain/faults';
import { LedgerNode } from './chain/node';
import { DidContract } from './contracts/did/contract';
import { IssuersContract } from './contracts/issuers/contract';
import { CoreIssuersContract } from './contracts/issuers/core-contract';
import { PoliciesContract } from './contracts/policies';
import { SchemasContract } from './contracts/schemas';
import { TimestampContract } from './contracts/timestamp/contract';
import { DocumentsContract } from './contracts/track-and-trace/contract';
import type { Settings } from './process/instance';
import { LaggingView } from './state/lagging-view';
import { Storage, storageTables } from './state/storage';

const INDEXED_VERSIONS: Partial<ApiVersions> = { timestamp: 'v5', trackAndTrace: 'v2' };
const INDEXER_LAG_MS = 150;
const PAGE_BYTES = 16 * 1024;
const CACHE_KIB = 64 * 1024;

function contractsOn(storage: Storage, versions: ApiVersions) {
  const policies = new PoliciesContract(storage);
  const dids = new DidContract(storage, policies, versions.didRegistry);
  const issuers = new IssuersContract(storage, dids, policies, versions.issuersRegistry);
  return {
    policies,
    dids,
    issuers,
    coreIssuers: new CoreIssuersContract(issuers, dids, policies),
    schemas: new SchemasContract(storage, policies, versions.schemasRegistry === 'core'),
    timestamps: new TimestampContract(storage, policies, versions.timestamp),
    documents: new DocumentsContract(storage, dids, policies, versions.trackAndTrace),
  };
}

export type Contracts = ReturnType<typeof contractsOn>;

function openStorage(ledgerFile: string): Storage {
  const storage = new Storage(
    migrate(openDatabase(ledgerFile, { durable: false, pageSize: PAGE_BYTES }), storageTables),
  );
  storage.database.pragma(`cache_size = -${CACHE_KIB}`);
  return storage;
}

/** One node of a local network: its ledger, its contracts, and the faults that a test has asked of it. */
export class Sandbox {
  readonly storage: Storage;
  readonly faults = new Faults();
  readonly node: LedgerNode;
  /** Compiled schemas, by revision. */
  readonly validators = new LRUCache<string, Promise<ValidateFunction>>({ max: 64 });
  /** Digests of a key and a token that it signed. A proxy checks the same status list on every read. */
  readonly goodSignatures = new LRUCache<string, true>({ max: 50_000 });
  readonly #readView: LaggingView;
  readonly #indexerView: LaggingView;
  /** The further nodes on this one's ledger. */
  readonly #peers: Sandbox[] = [];
  readonly #contracts = new Map<Storage, Contracts>();

  constructor(
    private readonly ledgerFile: string,
    /** The first node's, which credentials embed. */
    readonly baseUrl: string,
    public settings: Settings,
    /** Where this node answers. Links in its replies name it. */
    readonly origin = baseUrl,
    private readonly first?: Sandbox,
  ) {
    this.storage = first?.storage ?? openStorage(ledgerFile);
    this.#readView = new LaggingView(ledgerFile, this.storage);
    this.#indexerView = new LaggingView(ledgerFile, this.storage);
    this.node =
      first?.node ??
      new LedgerNode(this.storage, this.faults, this.isCore, () => {
        const { readLagMs } = this.faults.current;
        const hasIndexer = this.hasIndexer('timestamp') || this.hasIndexer('trackAndTrace');
        this.#readView.holdFor(readLagMs);
        if (hasIndexer) this.#indexerView.holdFor(Math.max(readLagMs, INDEXER_LAG_MS));
        this.holdPeers();
      });
  }

  /** Another node on the same ledger, with faults of its own. Those of mining stay the first node's. */
  addPeer(origin: string): Sandbox {
    const peer = new Sandbox(this.ledgerFile, this.baseUrl, this.settings, origin, this);
    this.#peers.push(peer);
    return peer;
  }

  /** Called before a write, which the peers that lag then do not see for a while. */
  holdPeers(): void {
    for (const peer of this.#peers) peer.#readView.holdFor(peer.faults.current.readLagMs);
  }

  /** On the first node only REST lags. On a peer everything does. */
  get #reached(): Storage {
    return this.first ? this.#readView.storage : this.storage;
  }

  /** The latest block that this node admits to. */
  get headNumber(): number {
    if (this.#reached === this.storage || this.faults.current.hideLag) return this.node.head.number;
    return this.#reached.collection('blocks').length - 1;
  }

  get isCore(): boolean {
    return generationOf(this.versions) === 'core';
  }

  get versions(): ApiVersions {
    return this.settings.versions;
  }

  reconfigure(settings: Settings): void {
    this.settings = settings;
    this.#contracts.clear();
  }

  #on(storage: Storage): Contracts {
    return getOrMake(this.#contracts, storage, () => contractsOn(storage, this.versions));
  }

  /** As of the latest block. */
  get contracts(): Contracts {
    return this.#on(this.storage);
  }

  /** As `eth_call` on this node sees them. */
  get onLedger(): Contracts {
    return this.#on(this.#reached);
  }

  /** As the REST APIs see them, which may be behind. */
  get visible(): Contracts {
    return this.#on(this.#readView.storage);
  }

  hasIndexer(service: Service): boolean {
    return INDEXED_VERSIONS[service] === this.versions[service];
  }

  /** As one API sees them. An indexer is always a little behind. */
  seenBy(service: Service): Contracts {
    return this.hasIndexer(service) ? this.#on(this.#indexerView.storage) : this.visible;
  }

  /** The status lists that it hosts for issuers, by DID and path. They are not on the ledger. */
  get statusLists() {
    return this.storage.collection<string>('status-lists');
  }

  get visibleStatusLists() {
    return this.#reached.collection<string>('status-lists');
  }

  /** What the sandbox knows of itself. Every key that it makes up derives from `seed`. */
  get notes() {
    return this.storage.collection<string>('notes');
  }

  get seed(): string {
    const known = this.notes.get('seed');
    if (known) return known;
    const seed = randomUUID();
    this.notes.set('seed', seed);
    return seed;
  }

  urlOf(service: Service): string {
    return serviceUrl({ baseUrl: this.origin, versions: this.versions }, service);
  }

  catchUp(): void {
    this.#readView.catchUp();
    this.#indexerView.catchUp();
  }

  close(): void {
    this.#readView.close();
    this.#indexerView.close();
    for (const peer of this.#peers) peer.close();
    if (!this.first) this.storage.database.close();
  }
}
