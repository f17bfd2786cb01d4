<script setup lang="ts">
import { ArrowLeftRight } from '@lucide/vue';
import { useRouteText } from '@renderer/api';
import { DataTable, EmptyState, ErrorNote, FilterField, NewRowsButton, SegmentedControl } from '@renderer/ui';
import { StatusBadge, TimeText, UiButton, UiSkeleton, type Column } from '@renderer/ui';
import type { Job } from '@shared/api/jobs';
import { computed, ref } from 'vue';
import JobDetail from './JobDetail.vue';
import { useStillList } from './use-still-list';
import { statusOf } from './words';

const SHOWN = [
  { value: 'all', label: 'All' },
  { value: 'unfinished', label: 'Unfinished' },
] as const;
const COLUMNS: Column<Job>[] = [
  { key: 'state', label: 'State', width: 144 },
  { key: 'title', label: 'Job', grow: 1.4 },
  { key: 'createdAt', label: 'Approved', width: 112 },
];

const search = ref('');
const shown = ref<'all' | 'unfinished'>('all');
const { rows, fresh } = useStillList('jobs.list', () => ({ search: search.value, unfinished: shown.value !== 'all' }));
const chosen = useRouteText('job');
const selected = computed(() => chosen.value || rows.at(0)?.id);
</script>

<template>
  <div class="row">
    <FilterField v-model="search" label="Filter by words, signer or hash" />
    <SegmentedControl v-model="shown" label="Show" :options="SHOWN" />
    <NewRowsButton :held="fresh" />
  </div>
  <ErrorNote :error="rows.error" :retry="rows.reload" />
  <UiSkeleton v-if="!rows.ready && !rows.error" />
  <div v-else class="split even">
    <DataTable
      label="Jobs"
      :columns="COLUMNS"
      :rows
      :max-rows="16"
      :is-selected="(job) => job.id === selected"
      @select="chosen = $event.id"
    >
      <template #state="{ row }">
        <StatusBadge :tone="statusOf(row).tone">{{ statusOf(row).word }}</StatusBadge>
      </template>
      <template #createdAt="{ row }"><TimeText class="muted truncate" :time="row.createdAt" relative /></template>
      <template #empty>
        <EmptyState v-if="search" title="No job matches" />
        <EmptyState v-else-if="shown === 'unfinished'" title="Every job is finished" />
        <EmptyState v-else title="Nothing has been approved on this network" :icon="ArrowLeftRight">
          Each review that you approve becomes a job here, and resumes by itself after a restart.
          <template #actions
            ><UiButton to="/organisations/accredit" variant="primary">Accredit an issuer</UiButton></template
          >
        </EmptyState>
      </template>
    </DataTable>
    <JobDetail v-if="selected" :key="selected" :job-id="selected" />
  </div>
</template>

<style scoped>
@container page (width >= 860px) {
  .even {
    grid-template-columns: repeat(2, minmax(0, 1fr));
  }
}
</style>
