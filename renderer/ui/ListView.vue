<script setup lang="ts" generic="Row">
import { SearchX } from '@lucide/vue';
import { plural } from '@shared/text';
import { computed, toRefs } from 'vue';
import type { Caller, ListState, PagedRows } from '../api';
import DataTable from './DataTable.vue';
import EmptyState from './EmptyState.vue';
import ErrorNote from './ErrorNote.vue';
import FilterField from './FilterField.vue';
import SaveButton from './SaveButton.vue';
import { exportedRows, rowsMatching, type Column, type WholeRows } from './table';
import UiButton from './UiButton.vue';
import UiSkeleton from './UiSkeleton.vue';

/** The console's one list: a filter, a count, an export of what the filter leaves, a table and a row's details. */
const props = defineProps<{
  label: string;
  /** What one row is, and its plural if that is not regular. */
  noun: string | [string, string];
  list: ListState;
  columns: readonly Column<Row>[];
  /** Whole rows are filtered here, by what they show. Paged rows are asked for with `list.search`. */
  rows: WholeRows<Row> | PagedRows<Row>;
  /** Names a row in `list.selected`, where its `id` does not. */
  keyOf?: (row: Row) => string;
  selectsFirst?: boolean;
  /** Without one, the details are a narrow pane beside the table. */
  detail?: 'wide' | 'below';
}>();
defineEmits<{ open: [row: Row] }>();
/** Besides these, a slot named by a column's key draws its cells. */
const slots = defineSlots<
  Record<string, (props: { row: Row }) => unknown> & {
    filters?(): unknown;
    /** In place of the CSV file. It must follow the filter too. */
    export?(): unknown;
    /** For a list that has no rows without a filter either. */
    empty?(): unknown;
    /** In place of the table. */
    table?(): unknown;
    /** In place of `detail`, for a pane that reads the selection by its key. */
    opened?(props: { id: string }): unknown;
  }
>();

const { text, selected: chosen } = toRefs(props.list);
const nouns = computed((): [string, string?] => (typeof props.noun === 'string' ? [props.noun] : props.noun));
const shown = computed(() => {
  const { rows } = props;
  if ('total' in rows) return rows.ready ? rows : undefined;
  return (
    rows.data && rowsMatching(props.columns, 'items' in rows.data ? rows.data.items : rows.data, props.list.search)
  );
});
const total = computed(() => shown.value && ('total' in shown.value ? shown.value.total : shown.value.length));
const mayHaveMore = computed(() => {
  const { rows } = props;
  return 'total' in rows ? rows.mayHaveMore : rows.data && 'items' in rows.data && rows.data.mayHaveMore;
});
const count = computed(() =>
  total.value === undefined ? '' : `${mayHaveMore.value ? 'The newest ' : ''}${plural(total.value, ...nouns.value)}`,
);

const keyFor = (row: Row): string => props.keyOf?.(row) ?? (row as { id: string }).id;
const hasDetails = slots.detail !== undefined || slots.opened !== undefined;
const selected = computed(() => {
  const first = props.selectsFirst && total.value ? shown.value?.at(0) : undefined;
  return chosen.value || (first && keyFor(first));
});
const isSelected = (row: Row): boolean => keyFor(row) === selected.value;
const selectedRow = computed(() => (selected.value ? shown.value?.find(isSelected) : undefined));

async function exportRows(call: Caller) {
  const all = (await props.rows.all?.(call)) ?? (shown.value as readonly Row[]);
  const rows = 'total' in props.rows ? all : rowsMatching(props.columns, all, props.list.search);
  const name = props.label.toLowerCase().replace(/[^a-z]+/g, '-');
  return call('system.exportTable', { name, rows: exportedRows(props.columns, rows) });
}
</script>

<template>
  <div class="row no-print">
    <FilterField v-model="text" :label="`Filter the ${label.toLowerCase()}`" />
    <slot name="filters" />
    <span class="grow count muted" role="status">{{ count }}</span>
    <slot name="export"><SaveButton v-if="total" :file="exportRows">Export as CSV</SaveButton></slot>
  </div>
  <ErrorNote :error="rows.error" :retry="rows.reload" />
  <div class="panes" :class="detail">
    <div class="stack list">
      <slot name="table">
        <DataTable
          v-if="shown"
          :label
          :columns
          :rows="shown"
          :fill="detail !== 'below'"
          :max-rows="6"
          :is-selected="hasDetails ? isSelected : undefined"
          @select="chosen = hasDetails ? keyFor($event) : ''"
          @open="$emit('open', $event)"
        >
          <template v-for="{ key } in columns.filter(({ key }) => slots[key])" :key #[key]="{ row }">
            <slot :name="key" :row />
          </template>
          <template #empty>
            <EmptyState v-if="list.isFiltered" :title="`No ${nouns[0]} matches`" :icon="SearchX">
              <template #actions><UiButton @click="list.clear()">Clear the filter</UiButton></template>
            </EmptyState>
            <slot v-else name="empty" />
          </template>
        </DataTable>
        <UiSkeleton v-else-if="!rows.error" />
      </slot>
    </div>
    <!-- The key makes the pane anew for each row, so that no answer, error or open form passes for another row's. -->
    <div v-if="selected && (slots.opened || (slots.detail && selectedRow))" :key="selected" class="stack pane">
      <slot :id="selected" name="opened"><slot v-if="selectedRow" name="detail" :row="selectedRow" /></slot>
    </div>
  </div>
</template>

<style scoped>
.count {
  flex-basis: auto;
  white-space: nowrap;
}
.panes {
  display: flex;
  flex: 1;
  gap: 16px;
}
.list {
  flex: 1;
}
.pane {
  width: clamp(336px, 38%, 460px);
}
.wide .pane {
  width: 51%;
}
.below {
  flex: none;
  flex-direction: column;
}
.below .pane {
  width: auto;
}
@container page (width < 760px) {
  .panes {
    flex-direction: column;
  }
  .panes .pane {
    width: auto;
  }
}
</style>
