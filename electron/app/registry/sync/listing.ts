import type { EbsiReader } from '@ebsi/reader';
import { unusableReply } from '@ebsi/http-errors';
import { PAGE_SIZE } from '@ebsi/rest';
import type { Service } from '@shared/network';
import { textOf } from '@trust/json';

/** Ten million entries. A list that seems longer never ends. */
const MAX_PAGES = 200_000;
const PAGES_AT_ONCE = 48;

/** One of the registries' long lists, which may grow while it is paged. */
export class Listing {
  readonly ids = new Set<string>();
  #total: number | undefined;

  constructor(
    private readonly reader: EbsiReader,
    private readonly service: Service,
    private readonly path: string,
    private readonly field: string,
  ) {}

  /** Reads the list, unless it is as long as when it was last begun. Says whether that brought anything new. */
  async update(): Promise<boolean> {
    const known = this.ids.size;
    const first = await this.#page(1);
    const isUnchanged = first.total !== undefined && first.total === this.#total;
    this.#total = first.total;
    let last = first;
    for (let next = 2; !isUnchanged && !last.isLast;) {
      const left = Math.ceil((last.total ?? 0) / PAGE_SIZE) - next + 1;
      const numbers = Array.from({ length: Math.min(Math.max(left, 1), PAGES_AT_ONCE) }, () => next++);
      const size = this.ids.size;
      const pages = await Promise.all(numbers.map((number) => this.#page(number)));
      last = pages.find(({ isLast }) => isLast) ?? pages.at(-1) ?? last;
      const repeatsItself = known === 0 && this.ids.size === size && last.items.join() === first.items.join();
      if (next > MAX_PAGES || (repeatsItself && !last.isLast)) throw unusableReply(this.reader.titleOf(this.service));
    }
    return this.ids.size > known;
  }

  async #page(number: number) {
    const page = await this.reader.page(this.service, this.path, number, (item) => textOf(item[this.field]) ?? '');
    if (!page) throw unusableReply(this.reader.titleOf(this.service));
    for (const id of page.items) if (id) this.ids.add(id);
    return page;
  }
}
