<script setup lang="ts">
import { Network, RefreshCw } from '@lucide/vue';
import { useMirror } from '@renderer/stores/mirror';
import { useViewpoint } from '@renderer/stores/viewpoint';
import { EmptyState, UiButton } from '@renderer/ui';

const viewpoint = useViewpoint();
const { status, sync } = useMirror();
</script>

<template>
  <EmptyState v-if="!viewpoint.isPresent" title="No accreditation is on record here" :icon="Network">
    <template #actions><UiButton @click="viewpoint.reset">Back to the present mirror</UiButton></template>
  </EmptyState>
  <EmptyState
    v-else
    :title="status.data?.syncedAt ? 'This registry holds no accreditation' : 'Nothing is mirrored yet'"
    :icon="Network"
  >
    A sync copies the registry to this computer, where it can be read offline.
    <template #actions>
      <UiButton variant="primary" :icon="RefreshCw" :action="sync">Sync now</UiButton>
      <UiButton to="/audit/snapshots">Open a snapshot</UiButton>
    </template>
  </EmptyState>
</template>
