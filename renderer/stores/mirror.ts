import { plural } from '@shared/text';
import { defineStore } from 'pinia';
import { markRaw } from 'vue';
import { onAppEvent, useAction, useQuery } from '../api';
import { toast } from './notices';
import { useViewpoint } from './viewpoint';

/** The state of the mirror or the open snapshot, and the one sync that every Sync button shares. */
export const useMirror = defineStore('mirror', () => {
  const viewpoint = useViewpoint();
  const status = useQuery('registry.status', () => viewpoint.input);
  const sync = useAction(async (call) => {
    const { counts, changes } = await call('registry.sync', {});
    await call('copies.sync', {});
    toast(`Synced ${plural(counts.issuers, 'issuer')}, with ${plural(changes, 'change')}`);
  });

  onAppEvent('network', sync.reset);
  return { status: markRaw(status), sync: markRaw(sync) };
});
