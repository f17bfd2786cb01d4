import type { LastingRecord } from '@ebsi/absence';
import { shortList } from '@ebsi/http-errors';
import type { EbsiReader, ListName } from '@ebsi/reader';
import { TrustdeskError } from '@shared/errors/index';
import { multibaseSchemaId } from '@trust/schemas/ids';

/** Ten million entries. A list that seems longer never ends. */
const MAX_PAGES = 200_000;
const PAGES_AT_ONCE = 48;

/** One of the registries' long lists, which may grow while it is paged. */
export class Listing {
  readonly ids = new Set<string>();
  #total: number | undefined;
  #isShort = false;

  constructor(
    private readonly reader: EbsiReader,
    private readonly name: ListName,
  ) {}

  /** Reads the list, unless it is as long as when it was last begun. Says whether that brought anything new. */
  async update(): Promise<boolean> {
    const known = this.ids.size;
    const wasShort = this.#isShort;
    this.#isShort = false;
    const first = await this.#page(1);
    const isUnchanged = !wasShort && first.total !== undefined && first.total === this.#total;
    this.#total = first.total;
    let last = first;
    for (let next = 2; !isUnchanged && !last.isLast;) {
      const left = Math.ceil((last.total ?? 0) / Math.max(first.items.length, 1)) - next + 1;
      const numbers = Array.from({ length: Math.min(Math.max(left, 1), PAGES_AT_ONCE) }, () => next++);
      const size = this.ids.size;
      const pages = await Promise.all(numbers.map((number) => this.#page(number)));
      last = pages.find(({ isLast }) => isLast) ?? pages.at(-1) ?? last;
      const repeatsItself = known === 0 && this.ids.size === size && last.items.join() === first.items.join();
      if (next > MAX_PAGES || (repeatsItself && !last.isLast)) {
        throw new TrustdeskError('REPLY_UNUSABLE', `The list of ${this.name} never ends.`);
      }
    }
    return this.ids.size > known;
  }

  /** What a short list names is still worth reading, but it cannot show that anything is absent. */
  assertWhole(): void {
    if (this.#isShort) throw shortList('The registry');
  }

  async #page(number: number) {
    const page = await this.reader.listPage(this.name, number);
    if (page.isShort) this.#isShort = true;
    for (const id of page.items) if (id) this.ids.add(id);
    return page;
  }
}

export class Listings {
  readonly issuers: Listing;
  readonly identifiers: Listing;
  readonly schemas: Listing;

  constructor(reader: EbsiReader) {
    this.issuers = new Listing(reader, 'issuers');
    this.identifiers = new Listing(reader, 'DIDs');
    this.schemas = new Listing(reader, 'schemas');
  }

  names({ kind, did, item }: LastingRecord): boolean {
    if (kind === 'schema') return [item, multibaseSchemaId(item)].some((id) => this.schemas.ids.has(id));
    return kind !== 'attribute' && (kind === 'did' ? this.identifiers : this.issuers).ids.has(did);
  }
}
