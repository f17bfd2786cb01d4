<script setup lang="ts">
import { ChevronDown, ChevronRight } from '@lucide/vue';
import { useQuery } from '@renderer/api';
import { nameOf } from '@renderer/format/accreditation';
import { DataTable, ErrorNote, PartyName, UiButton, UiSkeleton, type Column } from '@renderer/ui';
import type { TrustNode, View } from '@shared/registry';
import { computed, ref, useTemplateRef, watch } from 'vue';
import type { TreeRow } from './tree';
import { useTree } from './use-tree';

const INDENT = 20;

/** `path` leads to the selected accreditation, which is unfolded into view. */
const props = defineProps<{
  view: View;
  known?: number;
  columns: Column<TrustNode>[];
  selected: string;
  path?: TrustNode[];
}>();
const emit = defineEmits<{ select: [node: TrustNode]; open: [node: TrustNode] }>();

const rows = useTree(props.view, () => props.known);
let chosenHere: string | undefined;
const table = useTemplateRef<Record<'moveTo' | 'scrollTo', (index: number) => void>>('table');

watch(
  () => props.path?.map(({ attributeId }) => attributeId).join('/'),
  (path) => {
    let key = '';
    for (const attributeId of path?.split('/').slice(0, -1) ?? []) rows.setOpen((key += `/${attributeId}`), true);
  },
  { immediate: true },
);

// Each step down scrolls the next branch into view, which reads it.
const isSeeking = ref(false);
watch(
  () => props.selected,
  (id) => (isSeeking.value = id !== '' && id !== chosenHere),
  { immediate: true },
);
const places = useQuery('registry.places', () =>
  isSeeking.value ? { ...props.view, known: props.known, attributeId: props.selected } : undefined,
);
const target = computed(() => {
  if (!isSeeking.value || !table.value || props.path?.at(-1)?.attributeId !== props.selected) return undefined;
  const index = rows.nearest(
    props.path.map(({ attributeId }) => attributeId),
    places.data,
  );
  return index === undefined ? undefined : { index, isFound: rows.at(index)?.attributeId === props.selected };
});
watch(
  [() => target.value?.index, () => target.value?.isFound],
  ([index, isFound]) => {
    if (index !== undefined) table.value?.scrollTo(index);
    if (isFound) isSeeking.value = false;
  },
  { flush: 'post' },
);

function select(row: TreeRow): void {
  chosenHere = row.attributeId;
  emit('select', row);
}

function onKeydown(event: KeyboardEvent, row: TreeRow): void {
  if (event.key === 'ArrowRight') rows.setOpen(row.key, true);
  else if (event.key !== 'ArrowLeft') return;
  else if (row.isOpen) rows.setOpen(row.key, false);
  else if (row.parentRow !== undefined) table.value?.moveTo(row.parentRow);
  event.preventDefault();
}
</script>

<template>
  <ErrorNote :error="rows.error" :retry="rows.reload" />
  <DataTable
    v-if="rows.ready"
    ref="table"
    label="Trust chain"
    fill
    :columns="columns as Column<TreeRow>[]"
    :rows
    :is-selected="(row) => row.attributeId === selected"
    :tree-attributes="
      (row) => ({ 'aria-level': row.level, 'aria-expanded': row.childCount > 0 ? row.isOpen : undefined })
    "
    @select="select"
    @open="$emit('open', $event)"
    @row-keydown="onKeydown"
  >
    <template #organisation="{ row }">
      <span class="fold" :style="{ marginLeft: `${(row.level - 1) * INDENT - 6}px` }">
        <UiButton
          v-if="row.childCount > 0"
          :icon="row.isOpen ? ChevronDown : ChevronRight"
          :label="`${row.isOpen ? 'Fold' : 'Unfold'} ${nameOf(row)}`"
          variant="quiet"
          compact
          tabindex="-1"
          @click="rows.setOpen(row.key, !row.isOpen)"
        />
      </span>
      <PartyName :party="row" />
      <span v-if="row.childCount > 0 && !row.isOpen" class="muted small"
        >{{ row.childCount.toLocaleString('en') }} below</span
      >
    </template>
    <template #empty><slot name="empty" /></template>
  </DataTable>
  <UiSkeleton v-else-if="!rows.error" />
</template>

<style scoped>
.fold {
  display: flex;
  flex: none;
  width: 24px;
  margin-right: -6px;
}
</style>
