import type { Named } from '@shared/registry';
import { defineStore } from 'pinia';
import { shallowReactive, watch } from 'vue';
import { call, onAppEvent } from '../api';
import { useViewpoint } from './viewpoint';

const MOST_NAMES = 1000;
const LONGEST_DID = 2048;

/** The names of the DIDs on screen, asked for together. */
export const useNames = defineStore('names', () => {
  const viewpoint = useViewpoint();
  const known = shallowReactive(new Map<string, Named>());
  const wanted = new Set<string>();
  let timer: ReturnType<typeof setTimeout> | undefined;
  let lastRequest = 0;

  async function load(): Promise<void> {
    timer = undefined;
    for (const did of [...wanted].slice(0, -MOST_NAMES)) {
      wanted.delete(did);
      known.delete(did);
    }
    const request = ++lastRequest;
    // A DID without its name is still whole, so a failure here is not worth an error.
    const names = await call('registry.names', { snapshot: viewpoint.snapshot, dids: [...wanted] }).catch(
      () => undefined,
    );
    if (!names || request !== lastRequest) return;
    known.clear();
    for (const named of names) known.set(named.did, named);
  }

  function loadSoon(): void {
    if (wanted.size > 0) timer ??= setTimeout(load);
  }

  function of(did: string): Named | undefined {
    if (!wanted.has(did) && did.startsWith('did:') && did.length <= LONGEST_DID) {
      wanted.add(did);
      loadSoon();
    }
    return known.get(did);
  }

  function forget(): void {
    known.clear();
    loadSoon();
  }

  onAppEvent('changed', loadSoon);
  onAppEvent('network', forget);
  watch(() => viewpoint.snapshot, forget);
  return { of };
});
