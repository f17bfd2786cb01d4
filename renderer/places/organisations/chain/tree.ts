import type { Page, TrustNode } from '@shared/registry';

/** Branches this small start unfolded, so that a small chain shows whole and a large one shows its top. */
const FEW = 12;
const DEEPEST_UNFOLDED = 3;

export interface TreeRow extends TrustNode {
  /** From 1. */
  level: number;
  /** The attribute ids from the top down to this row. A cycle can put one attribute in several rows. */
  key: string;
  isOpen: boolean;
  parentRow?: number;
}

/** The children of one row, of which only some pages are at hand. */
export interface Branch {
  key: string;
  parent?: string;
  level: number;
  total: number;
  pages: Map<number, TrustNode[]>;
  /** The unfolded children, by their place among their siblings. */
  open: Map<number, Branch>;
}

export interface Place {
  branch: Branch;
  position: number;
  parentRow?: number;
}

function sizeOf(branch: Branch): number {
  let size = branch.total;
  for (const child of branch.open.values()) size += sizeOf(child);
  return size;
}

/** A tree as numbered rows. Finding a row costs as much as there are unfolded branches, however large they are. */
export class Tree {
  readonly top: Branch = { key: '', level: 1, total: 0, pages: new Map(), open: new Map() };
  readonly #chosen = new Map<string, boolean>();

  constructor(readonly pageSize: number) {}

  get total(): number {
    return sizeOf(this.top);
  }

  locate(row: number, branch = this.top, parentRow?: number): Place {
    let first = (parentRow ?? -1) + 1;
    for (const [position, child] of [...branch.open].sort(([a], [b]) => a - b)) {
      const childRow = first + position;
      if (row <= childRow) break;
      const size = sizeOf(child);
      if (row <= childRow + size) return this.locate(row, child, childRow);
      first += size;
    }
    return { branch, position: row - first, parentRow };
  }

  at(row: number): TreeRow | undefined {
    const { branch, position, parentRow } = this.locate(row);
    const node = branch.pages.get(Math.floor(position / this.pageSize))?.[position % this.pageSize];
    if (!node || position >= branch.total) return undefined;
    const key = `${branch.key}/${node.attributeId}`;
    return { ...node, key, level: branch.level, isOpen: branch.open.has(position), parentRow };
  }

  /**
   * The row of the last of these attributes, from the top down, that is unfolded into the tree.
   * `places` says where each stands among its siblings, for one whose page is not at hand.
   */
  nearest(path: string[], places: number[] = [], branch = this.top, parentRow?: number): number | undefined {
    const position = this.#positionOf(path[0], branch) ?? places[0];
    if (position === undefined || position >= branch.total) return parentRow;
    let row = (parentRow ?? -1) + 1 + position;
    for (const [place, child] of branch.open) if (place < position) row += sizeOf(child);
    const below = branch.open.get(position);
    return below ? this.nearest(path.slice(1), places.slice(1), below, row) : row;
  }

  #positionOf(id: string | undefined, branch: Branch): number | undefined {
    for (const [page, items] of branch.pages) {
      const index = items.findIndex(({ attributeId }) => attributeId === id);
      if (index >= 0) return page * this.pageSize + index;
    }
    return undefined;
  }

  /** Rows may have moved since the page was last read, so what is unfolded follows its attribute. */
  fill(branch: Branch, page: number, { items, total }: Page<TrustNode>): void {
    const first = page * this.pageSize;
    const known = new Map([...branch.open.values()].map((child) => [child.parent, child]));
    const ids = new Set(items.map(({ attributeId }) => attributeId));
    for (const [position, child] of branch.open) {
      const isOnPage = position >= first && position < first + this.pageSize;
      if (isOnPage || position >= total || ids.has(child.parent ?? '')) branch.open.delete(position);
    }
    branch.total = total;
    branch.pages.set(page, items);
    items.forEach(({ attributeId, childCount }, index) => {
      const key = `${branch.key}/${attributeId}`;
      const startsOpen = total <= FEW && childCount <= FEW && branch.level <= DEEPEST_UNFOLDED;
      if (childCount === 0 || !(this.#chosen.get(key) ?? startsOpen)) return;
      // It stays unfolded when it outgrows the rule above.
      this.#chosen.set(key, true);
      const child = known.get(attributeId) ?? {
        key,
        parent: attributeId,
        level: branch.level + 1,
        total: childCount,
        pages: new Map(),
        open: new Map(),
      };
      branch.open.set(first + index, child);
    });
  }

  setOpen(key: string, isOpen: boolean): void {
    this.#chosen.set(key, isOpen);
    const parentKey = key.slice(0, key.lastIndexOf('/'));
    const branch = this.#find(parentKey, this.top);
    if (!branch) return;
    for (const [page, items] of branch.pages) {
      if (items.some(({ attributeId }) => `${parentKey}/${attributeId}` === key))
        this.fill(branch, page, { items, total: branch.total });
    }
  }

  #find(key: string, branch: Branch): Branch | undefined {
    if (branch.key === key) return branch;
    const next = [...branch.open.values()].find((child) => `${key}/`.startsWith(`${child.key}/`));
    return next && this.#find(key, next);
  }
}
