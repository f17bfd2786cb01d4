import { openDatabase } from '@store/database';
import { Storage } from './storage';

/** The ledger as a node or an indexer sees it that has not caught up yet. It is an open SQLite read transaction. */
export class LaggingView {
  #storage: Storage | undefined;
  #catchUp: NodeJS.Timeout | undefined;

  constructor(
    private readonly file: string,
    private readonly live: Storage,
  ) {}

  get storage(): Storage {
    return this.#catchUp && this.#storage ? this.#storage : this.live;
  }

  /** Called before a write: keeps showing the present state for this long. */
  holdFor(milliseconds: number): void {
    if (this.#catchUp || milliseconds <= 0) return;
    this.#storage ??= new Storage(openDatabase(this.file, { readonly: true }));
    this.#storage.database.exec('BEGIN; SELECT 1 FROM entry LIMIT 1');
    this.#catchUp = setTimeout(() => this.catchUp(), milliseconds).unref();
  }

  catchUp(): void {
    if (!this.#catchUp) return;
    clearTimeout(this.#catchUp);
    this.#catchUp = undefined;
    this.#storage?.database.exec('COMMIT');
  }

  close(): void {
    this.catchUp();
    this.#storage?.database.close();
  }
}
