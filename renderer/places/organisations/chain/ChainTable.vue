<script setup lang="ts">
import { usePagedRows } from '@renderer/api';
import { DataTable, ErrorNote, PartyName, StateBadge, UiSkeleton, type Column } from '@renderer/ui';
import type { Input } from '@shared/api/index';
import type { TrustNode } from '@shared/registry';
import { plural } from '@shared/text';

const props = defineProps<{ filter: Input<'registry.list'>; columns: Column<TrustNode>[]; selected: string }>();
defineEmits<{ select: [node: TrustNode]; open: [node: TrustNode] }>();

const rows = usePagedRows('registry.list', () => props.filter);
</script>

<template>
  <ErrorNote :error="rows.error" :retry="rows.reload" />
  <template v-if="rows.ready">
    <DataTable
      label="Accreditations"
      fill
      :columns
      :rows
      :is-selected="(row) => row.attributeId === selected"
      @select="$emit('select', $event)"
      @open="$emit('open', $event)"
    >
      <template #organisation="{ row }"><PartyName :party="row" /></template>
      <template #state="{ row }"><StateBadge :node="row" /></template>
      <template #empty><slot name="empty" /></template>
    </DataTable>
    <p class="muted small" role="status">{{ plural(rows.total, 'accreditation') }}</p>
  </template>
  <UiSkeleton v-else-if="!rows.error" />
</template>
