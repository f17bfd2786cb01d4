<script setup lang="ts">
import { History } from '@lucide/vue';
import { usePagedRows } from '@renderer/api';
import { useViewpoint } from '@renderer/stores/viewpoint';
import { EmptyState } from '@renderer/ui';
import ChangeTable from './ChangeTable.vue';

const viewpoint = useViewpoint();
const rows = usePagedRows('registry.changes', () => viewpoint.input);
</script>

<template>
  <ChangeTable label="Changes" :rows dated>
    <template #empty>
      <EmptyState title="No change has been seen" :icon="History">
        History starts with the first sync. Each later one adds what has changed.
      </EmptyState>
    </template>
  </ChangeTable>
</template>
