import { call, onAppEvent, type LoadedRows } from '@renderer/api';
import { asTrustdeskError } from '@renderer/api/client';
import type { View } from '@shared/registry';
import { onScopeDispose, shallowReactive, shallowRef, triggerRef, watch } from 'vue';
import { Tree, type Branch, type TreeRow } from './tree';

const PAGE_SIZE = 100;

export interface TreeRows extends LoadedRows<TreeRow> {
  setOpen(key: string, isOpen: boolean): void;
  nearest(path: string[], places?: number[]): number | undefined;
}

/** Reads only the pages of the branches that are on screen, and reads them again when the mirror changes. */
export function useTree(view: View, known: () => number | undefined): TreeRows {
  const tree = shallowRef(new Tree(PAGE_SIZE));
  const loading = new Set<string>();
  let current = new WeakMap<Branch, Set<number>>();
  let visible = { first: 0, last: 0 };
  let isDisposed = false;

  const rows: TreeRows = shallowReactive({
    total: 0,
    ready: false,
    error: undefined,
    at: (index) => tree.value.at(index),
    nearest: (path, places) => tree.value.nearest(path, places),
    show(first, last) {
      visible = { first, last };
      loadVisible();
    },
    reload() {
      current = new WeakMap();
      rows.error = undefined;
      loadVisible();
    },
    setOpen(key, isOpen) {
      tree.value.setOpen(key, isOpen);
      publish();
    },
  });

  function publish(): void {
    rows.total = tree.value.total;
    triggerRef(tree);
    loadVisible();
  }

  function loadVisible(): void {
    if (isDisposed) return;
    void load(tree.value.top, 0);
    for (let row = visible.first; row <= Math.min(visible.last, rows.total - 1); row++) {
      const { branch, position } = tree.value.locate(row);
      void load(branch, Math.floor(position / PAGE_SIZE));
    }
  }

  async function load(branch: Branch, page: number): Promise<void> {
    const name = `${branch.key} ${page}`;
    const pages = current.get(branch) ?? new Set();
    if (pages.has(page) || loading.has(name)) return;
    current.set(branch, pages.add(page));
    loading.add(name);
    try {
      const input = { ...view, known: known(), parent: branch.parent, offset: page * PAGE_SIZE, limit: PAGE_SIZE };
      tree.value.fill(branch, page, await call('registry.children', input));
      rows.ready = true;
    } catch (error) {
      rows.error = asTrustdeskError(error);
    }
    loading.delete(name);
    publish();
  }

  onAppEvent('changed', rows.reload);
  watch(known, rows.reload);
  onScopeDispose(() => (isDisposed = true));
  loadVisible();
  return rows;
}
