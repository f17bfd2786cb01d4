<script setup lang="ts">
import { CloudOff, RefreshCw } from '@lucide/vue';
import { computed } from 'vue';
import { useMirror } from '../stores/mirror';
import { useViewpoint } from '../stores/viewpoint';
import { TimeText, UiButton } from '../ui';

const { status, sync } = useMirror();
const viewpoint = useViewpoint();
const failure = computed(() => status.data?.unfinished?.error);
</script>

<template>
  <UiButton
    v-if="!viewpoint.snapshot"
    variant="quiet"
    :icon="failure ? CloudOff : RefreshCw"
    :action="sync"
    :title="failure ? 'The last sync did not finish. Try again' : 'Sync the mirror now'"
  >
    <span class="visually-hidden">Sync now:</span>
    <span v-if="sync.pending">Syncing</span>
    <span v-else-if="status.data?.syncedAt">Synced <TimeText :time="status.data.syncedAt" relative /></span>
    <span v-else-if="status.data">Never synced</span>
    <span v-else>Mirror</span>
  </UiButton>
</template>
