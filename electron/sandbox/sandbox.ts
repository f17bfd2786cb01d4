import { randomUUID } from 'node:crypto';
import { generationOf, serviceUrl, type ApiVersions, type Service } from '@shared/network';
import { openDatabase } from '@store/database';
import { migrate } from '@store/migrate';
import { LedgerNode } from './chain/node';
import { Faults } from './control/faults';
import { DidContract } from './did/contract';
import { IssuersContract } from './issuers/contract';
import { PoliciesContract } from './policies/contract';
import type { Settings } from './process/instance';
import { SchemasContract } from './schemas/contract';
import { LaggingView } from './state/lagging-view';
import { Storage, storageTables } from './state/storage';
import { TimestampContract } from './timestamp/contract';
import { DocumentsContract } from './track-and-trace/contract';

const INDEXED_VERSIONS: Partial<ApiVersions> = { timestamp: 'v5', trackAndTrace: 'v2' };
const INDEXER_LAG_MS = 150;
const PAGE_BYTES = 16 * 1024;
const CACHE_KIB = 64 * 1024;

function contractsOn(storage: Storage, versions: ApiVersions) {
  const policies = new PoliciesContract(storage);
  const dids = new DidContract(storage, policies, versions.didRegistry);
  return {
    policies,
    dids,
    issuers: new IssuersContract(storage, dids, policies, versions.issuersRegistry),
    schemas: new SchemasContract(storage, policies),
    timestamps: new TimestampContract(storage, policies, versions.timestamp),
    documents: new DocumentsContract(storage, dids, policies, versions.trackAndTrace),
  };
}

export type Contracts = ReturnType<typeof contractsOn>;

/** One local network: its ledger, its contracts, and the faults that a test has asked of it. */
export class Sandbox {
  readonly storage: Storage;
  readonly faults = new Faults();
  readonly node: LedgerNode;
  readonly #readView: LaggingView;
  readonly #indexerView: LaggingView;
  #last: { storage: Storage; versions: ApiVersions; contracts: Contracts } | undefined;

  constructor(
    ledgerFile: string,
    readonly baseUrl: string,
    public settings: Settings,
  ) {
    this.storage = new Storage(
      migrate(openDatabase(ledgerFile, { durable: false, pageSize: PAGE_BYTES }), storageTables),
    );
    this.storage.database.pragma(`cache_size = -${CACHE_KIB}`);
    this.#readView = new LaggingView(ledgerFile, this.storage);
    this.#indexerView = new LaggingView(ledgerFile, this.storage);
    this.node = new LedgerNode(this.storage, this.faults, () => {
      const { readLagMs } = this.faults.current;
      const hasIndexer = this.hasIndexer('timestamp') || this.hasIndexer('trackAndTrace');
      this.#readView.holdFor(readLagMs);
      if (hasIndexer) this.#indexerView.holdFor(Math.max(readLagMs, INDEXER_LAG_MS));
    });
  }

  /** Where this node answers. Links in its replies name it. */
  get origin(): string {
    return this.baseUrl;
  }

  get isCore(): boolean {
    return generationOf(this.versions) === 'core';
  }

  get versions(): ApiVersions {
    return this.settings.versions;
  }

  /** Contracts keep nothing themselves, so they serve until the storage or the versions change. */
  #on(storage: Storage): Contracts {
    const { versions } = this;
    if (this.#last?.storage !== storage || this.#last.versions !== versions)
      this.#last = { storage, versions, contracts: contractsOn(storage, versions) };
    return this.#last.contracts;
  }

  /** As of the latest block. */
  get contracts(): Contracts {
    return this.#on(this.storage);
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
    return serviceUrl(this, service);
  }

  catchUp(): void {
    this.#readView.catchUp();
    this.#indexerView.catchUp();
  }

  close(): void {
    this.#readView.close();
    this.#indexerView.close();
    this.storage.database.close();
  }
}
