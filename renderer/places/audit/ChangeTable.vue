<script setup lang="ts">
import type { PagedRows } from '@renderer/api';
import { organisationPath } from '@renderer/format/identifiers';
import { DataTable, DidText, ErrorNote, PlainText, TimeText, UiSkeleton, UiTag, type Column } from '@renderer/ui';
import type { Change } from '@shared/registry';
import { plural, revealInvisible } from '@shared/text';
import { computed } from 'vue';
import { useRouter } from 'vue-router';
import { inWords } from './words';

const props = defineProps<{ label: string; rows: PagedRows<Change>; dated?: boolean }>();
const router = useRouter();

const columns = computed((): Column<Change>[] => [
  ...(props.dated ? [{ key: 'seenAt', label: 'First seen', width: 190 }] : []),
  { key: 'kind', label: 'Change', width: 150, text: ({ kind }) => inWords(kind) },
  { key: 'subject', label: 'Organisation', grow: 1.5 },
  { key: 'message', label: 'What happened', grow: 2.2 },
]);
</script>

<template>
  <ErrorNote :error="rows.error" :retry="rows.reload" />
  <template v-if="rows.ready">
    <DataTable :label fill :columns :rows @open="$event.subject && router.push(organisationPath($event.subject.did))">
      <template #seenAt="{ row }"><TimeText :time="row.seenAt" /></template>
      <template #subject="{ row: { subject } }">
        <DidText v-if="subject" :did="subject.did" :name="subject.name" :name-source="subject.nameSource" short />
      </template>
      <template #message="{ row }">
        <PlainText class="truncate" :title="revealInvisible(row.message)" :text="row.message" />
        <UiTag v-if="row.ours">Ours</UiTag>
      </template>
      <template #empty><slot name="empty" /></template>
    </DataTable>
    <p class="muted small" role="status">
      {{ plural(rows.total, 'change') }}.
      <template v-if="dated"
        >Each time is when the mirror first saw the change. History has the ledger's own dates.</template
      >
    </p>
  </template>
  <UiSkeleton v-else-if="!rows.error" />
</template>
