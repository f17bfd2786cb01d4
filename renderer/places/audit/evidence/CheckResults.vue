<script setup lang="ts">
import { DataTable, IdText, PlainText, StatusBadge, UiCard, type Column, type Tone } from '@renderer/ui';
import type { FileCheck } from '@shared/timestamps';
import { computed, shallowRef } from 'vue';
import TimestampFacts from './TimestampFacts.vue';

const STATUSES: Record<FileCheck['status'], { tone: Tone; word: string }> = {
  unreadable: { tone: 'bad', word: 'Unreadable' },
  absent: { tone: 'bad', word: 'Not timestamped' },
  undetermined: { tone: 'warn', word: 'Undetermined' },
  timestamped: { tone: 'good', word: 'Timestamped' },
};
const ORDER = Object.keys(STATUSES);
const COLUMNS: Column<FileCheck>[] = [
  { key: 'file', label: 'File' },
  { key: 'status', label: 'Result', width: 160, badge: ({ status }) => STATUSES[status] },
];

const { checks } = defineProps<{ checks: FileCheck[] }>();
const rows = computed(() => checks.toSorted((one, other) => ORDER.indexOf(one.status) - ORDER.indexOf(other.status)));
const chosen = shallowRef<FileCheck>();
const shown = computed(() => rows.value.find((check) => check === chosen.value) ?? rows.value[0]);
</script>

<template>
  <div class="split">
    <DataTable
      v-if="rows.length > 1"
      label="Checked files"
      :columns="COLUMNS"
      :rows
      :max-rows="8"
      :is-selected="(check) => check === shown"
      @select="chosen = $event"
    />
    <UiCard v-if="shown" role="region" aria-label="Result">
      <div class="row">
        <StatusBadge v-bind="STATUSES[shown.status]" />
        <strong><PlainText :text="shown.file" /></strong>
        <span v-if="shown.status === 'timestamped' && shown.source === 'mirror'" class="muted">from the mirror</span>
      </div>
      <p v-if="shown.status === 'absent'">
        The ledger holds no timestamp of these exact bytes. Any change, even of line endings, makes another file.
      </p>
      <p v-else-if="shown.status !== 'timestamped'"><PlainText :text="shown.message" /></p>
      <TimestampFacts v-if="shown.timestamp" :timestamp="shown.timestamp" />
      <p v-else-if="shown.hash" class="row">
        <span class="muted">Hash</span><IdText :value="shown.hash" what="hash" short />
      </p>
    </UiCard>
  </div>
</template>
