import { atomically, migrate, openDatabase, statementCache, type Database, type Prepare } from '../database';
import { ChangeLog } from './change-log';
import { Dating } from './dating';
import { Indexer } from './indexer';
import { LedgerLog } from './ledger-log';
import { RecordReader } from './record-reader';
import { RecordWriter } from './record-writer';
import { mirrorTables } from './schema';
import { SyncLog } from './sync-log';

/** A copy of a network's registries, with every version that was seen. An opened snapshot is one too. */
export class Mirror {
  readonly prepare: Prepare;
  readonly records: RecordReader;
  readonly syncs: SyncLog;
  readonly ledger: LedgerLog;
  readonly changes: ChangeLog;
  readonly writer: RecordWriter;
  readonly dating: Dating;
  /** The bodies whose signature was found good, for the names that they give. */
  readonly signedBodies = new Set<string>();
  /** The top of the tree, which takes a visit to every TAO to find, and the state of the records that it is for. */
  treeTops?: { state: string; keys: string[] };

  constructor(readonly database: Database) {
    const prepare = (this.prepare = statementCache(migrate(database, mirrorTables)));
    const records = (this.records = new RecordReader(prepare));
    this.syncs = new SyncLog(prepare);
    this.ledger = new LedgerLog(prepare);
    this.changes = new ChangeLog(prepare, records, this.syncs);
    const indexer = new Indexer(prepare, records);
    this.writer = new RecordWriter(this, indexer);
    this.dating = new Dating(this, indexer);
  }

  static open(file: string, { readonly = false } = {}): Mirror {
    const database = openDatabase(file, { readonly, durable: false, pageSize: readonly ? undefined : 8192 });
    try {
      return new Mirror(database);
    } catch (error) {
      database.close();
      throw error;
    }
  }

  /** Opens a mirror for as long as `work` lasts, and shows it as it stood at one instant. */
  static async read<Result>(file: string, work: (mirror: Mirror) => Result | Promise<Result>): Promise<Result> {
    const mirror = Mirror.open(file, { readonly: true });
    try {
      mirror.database.exec('BEGIN');
      return await work(mirror);
    } finally {
      mirror.close();
    }
  }

  get file(): string {
    return this.database.name;
  }

  transaction<Result>(work: () => Result): Result {
    return atomically(this.database, work);
  }

  close(): void {
    this.database.close();
  }
}
