import { layOut } from '@renderer/places/organisations/chain/graph';
import { Tree } from '@renderer/places/organisations/chain/tree';
import type { TrustNode } from '@shared/registry';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';

const PAGE_SIZE = 3;
const RUNS = { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 100) };

type Registry = Map<string | undefined, string[]>;

function nodeOf(registry: Registry, attributeId: string): TrustNode {
  const childCount = registry.get(attributeId)?.length ?? 0;
  return { did: `did:ebsi:${attributeId}`, attributeId, state: 'active', types: [], childCount };
}

/** Scrolls from top to bottom, reading every page anew. */
function rowsOf(tree: Tree, registry: Registry): string[] {
  const rows: string[] = [];
  do {
    const { branch, position } = tree.locate(rows.length);
    const page = Math.floor(position / PAGE_SIZE);
    const ids = registry.get(branch.parent) ?? [];
    const items = ids.slice(page * PAGE_SIZE, (page + 1) * PAGE_SIZE).map((id) => nodeOf(registry, id));
    tree.fill(branch, page, { items, total: ids.length });
    const row = tree.at(rows.length);
    if (row) rows.push(row.key);
  } while (rows.length < tree.total);
  return rows;
}

function flatten(registry: Registry, isOpen: (key: string) => boolean, parent?: string, above = ''): string[] {
  return (registry.get(parent) ?? []).flatMap((id) => {
    const key = `${above}/${id}`;
    return [key, ...(isOpen(key) ? flatten(registry, isOpen, id, key) : [])];
  });
}

const registries = fc.array(fc.nat(), { minLength: 1, maxLength: 60, size: 'max' }).map((choices) => {
  const registry: Registry = new Map();
  choices.forEach((choice, index) => {
    const parent = choice % (index + 1) === index ? undefined : `n${choice % (index + 1)}`;
    registry.set(parent, [...(registry.get(parent) ?? []), `n${index}`]);
  });
  return registry;
});

describe('the tree of the trust chain', () => {
  it('numbers its rows as a plain walk would, whatever is folded and unfolded', () => {
    fc.assert(
      fc.property(registries, fc.array(fc.nat(), { maxLength: 30 }), (registry, clicks) => {
        const tree = new Tree(PAGE_SIZE);
        const open = new Set<string>();
        for (const key of flatten(registry, () => true)) tree.setOpen(key, false);
        for (const click of clicks) {
          const rows = rowsOf(tree, registry);
          const key = rows[click % rows.length]!;
          if (!open.delete(key)) open.add(key);
          tree.setOpen(key, open.has(key));
        }
        const expected = flatten(registry, (key) => open.has(key));
        expect(rowsOf(tree, registry)).toEqual(expected);
        expect(expected.map((key) => tree.nearest(key.split('/').slice(1)))).toEqual([...expected.keys()]);
      }),
      RUNS,
    );
  });

  it('keeps a branch unfolded when a sync moves it to another page', () => {
    const registry: Registry = new Map([
      [undefined, ['a', 'b', 'c']],
      ['c', ['d']],
    ]);
    const tree = new Tree(PAGE_SIZE);
    expect(rowsOf(tree, registry)).toEqual(['/a', '/b', '/c', '/c/d']);
    registry.set(undefined, ['new', 'a', 'b', 'c']);
    expect(rowsOf(tree, registry)).toEqual(['/new', '/a', '/b', '/c', '/c/d']);
  });

  it('holds a place for 100,000 children without reading them', () => {
    const tree = new Tree(PAGE_SIZE);
    const [large, next] = ['large', 'next'].map((id) => nodeOf(new Map(), id));
    tree.fill(tree.top, 0, { items: [{ ...large!, childCount: 100_000 }, next!], total: 2 });
    expect(tree.total).toBe(2);
    tree.setOpen('/large', true);
    expect(tree.total).toBe(100_002);
    expect(tree.locate(100_000)).toMatchObject({ branch: { parent: 'large' }, position: 99_999, parentRow: 0 });
    expect(tree.nearest(['large', 'unread'], [0, 54_321])).toBe(54_322);
    expect(tree.at(100_001)?.attributeId).toBe('next');
  });

  it('ends where accreditations vouch for each other', () => {
    const registry: Registry = new Map([
      [undefined, ['a']],
      ['a', ['b']],
      ['b', ['a']],
    ]);
    expect(rowsOf(new Tree(PAGE_SIZE), registry)).toEqual(['/a', '/a/b', '/a/b/a', '/a/b/a/b']);
  });
});

describe('the graph of the selection', () => {
  it('counts the children that it leaves out, and breaks the edges below a revocation', () => {
    const [root, tao, ...issuers] = ['root', 'tao', 'a', 'b', 'c'].map((id) => nodeOf(new Map(), id));
    const { boxes, edges } = layOut([root!, { ...tao!, state: 'revoked', childCount: 500 }], issuers);
    expect(boxes.map(({ node, more }) => node?.attributeId ?? more)).toEqual(['root', 'tao', 'a', 'b', 498]);
    expect(edges.map(({ isBroken }) => isBroken)).toEqual([false, true, true, true]);
  });
});
