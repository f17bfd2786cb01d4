<script setup lang="ts" generic="Row">
import { useVirtualizer } from '@tanstack/vue-virtual';
import { useElementSize } from '@vueuse/core';
import { computed, ref, useId, useTemplateRef, watch, type AriaAttributes } from 'vue';
import type { RowSource } from '../api';
import { columnsWithin, gridOf, indexAfterKey, ROW_HEIGHT, type Column } from './table';
import TableCell from './TableCell.vue';

const { maxRows = 14, ...props } = defineProps<{
  label: string;
  columns: readonly Column<Row>[];
  rows: readonly Row[] | RowSource<Row>;
  /** Marks the row that a detail pane shows. */
  isSelected?: (row: Row) => boolean;
  /** Takes the height that its parent leaves, rather than that of `maxRows`. */
  fill?: boolean;
  maxRows?: number;
  /** Makes it a tree, by giving each row its level and whether it is expanded. */
  treeAttributes?: (row: Row) => AriaAttributes;
}>();
const emit = defineEmits<{
  /** By a click or an arrow key. */
  select: [row: Row];
  /** By a double click or Enter. */
  open: [row: Row];
  rowKeydown: [event: KeyboardEvent, row: Row];
}>();
defineSlots<Record<string, (props: { row: Row }) => unknown>>();

const id = useId();
const scroller = useTemplateRef('scroller');
const cursor = ref(-1);
const { width } = useElementSize(scroller);
const fitting = computed(() => columnsWithin(props.columns, width.value || Infinity));

const total = computed(() => ('total' in props.rows ? props.rows.total : props.rows.length));
const virtualizer = useVirtualizer(
  computed(() => ({
    count: total.value,
    getScrollElement: () => scroller.value,
    estimateSize: () => ROW_HEIGHT,
    overscan: 8,
    scrollMargin: ROW_HEIGHT,
    scrollPaddingStart: ROW_HEIGHT,
  })),
);
const shown = computed(() =>
  virtualizer.value.getVirtualItems().map(({ index }) => ({ index, row: props.rows.at(index) })),
);
const height = computed(() => `${(Math.min(total.value, maxRows) + 1) * ROW_HEIGHT}px`);
const cursorId = computed(() =>
  shown.value.some(({ index }) => index === cursor.value) ? `${id}-${cursor.value}` : undefined,
);

watch(shown, (rows) => {
  if ('show' in props.rows) props.rows.show(rows[0]?.index ?? 0, rows.at(-1)?.index ?? 0);
});

// A jump may land on a row that is still loading: it is selected when it arrives.
const awaitedIndex = ref<number>();
watch(
  () => (awaitedIndex.value === undefined ? undefined : props.rows.at(awaitedIndex.value)),
  (row) => {
    if (row === undefined) return;
    awaitedIndex.value = undefined;
    emit('select', row);
  },
);

function scrollTo(index: number): void {
  cursor.value = index;
  virtualizer.value.scrollToIndex(index);
}

function moveTo(index: number): void {
  awaitedIndex.value = index;
  scrollTo(index);
}

function onKeydown(event: KeyboardEvent): void {
  if (event.target !== scroller.value) return;
  const target = indexAfterKey(event.key, cursor.value, total.value);
  const row = cursor.value < 0 ? undefined : props.rows.at(cursor.value);
  if (target !== undefined) {
    event.preventDefault();
    moveTo(target);
  } else if (row !== undefined) {
    if (event.key === 'Enter') emit('open', row);
    else emit('rowKeydown', event, row);
  }
}

const isOnControl = ({ target }: Event) =>
  target instanceof Element && target.closest('a, button, input, select') !== null;

/** What a narrow column cuts off can be read by pointing at it. */
function titleIfCut({ target }: PointerEvent): void {
  const text = target instanceof Element ? target.closest('.truncate') : null;
  if (!(text instanceof HTMLElement) || (text.title && !('cut' in text.dataset))) return;
  text.dataset.cut = '';
  text.title = text.scrollWidth > text.clientWidth ? text.textContent : '';
}

defineExpose({ moveTo, scrollTo });
</script>

<template>
  <div class="frame surface" :class="{ fill }">
    <slot v-if="total === 0 && $slots.empty" name="empty" v-bind="{} as { row: Row }" />
    <div
      v-else
      ref="scroller"
      class="scroller"
      :role="treeAttributes ? 'treegrid' : 'grid'"
      tabindex="0"
      :aria-label="label"
      :aria-rowcount="total + 1"
      :aria-activedescendant="cursorId"
      :style="{ '--height': height }"
      @keydown="onKeydown"
      @pointerover="titleIfCut"
    >
      <div class="head" role="rowgroup" :style="gridOf(fitting)">
        <div class="line" role="row" aria-rowindex="1">
          <div v-for="column in fitting" :key="column.key" role="columnheader" class="cell" :class="column.align">
            <span :class="column.label ? 'truncate' : 'visually-hidden'">{{ column.label || column.key }}</span>
          </div>
        </div>
      </div>
      <div class="body" role="rowgroup" :style="{ ...gridOf(fitting), height: `${total * ROW_HEIGHT}px` }">
        <div
          v-for="{ index, row } in shown"
          :id="`${id}-${index}`"
          :key="index"
          class="line"
          :class="{ cursor: index === cursor }"
          role="row"
          :aria-rowindex="index + 2"
          :aria-selected="row !== undefined && isSelected ? isSelected(row) : undefined"
          v-bind="row === undefined ? {} : treeAttributes?.(row)"
          :style="{ top: `${index * ROW_HEIGHT}px` }"
          @click="isOnControl($event) || moveTo(index)"
          @dblclick="row !== undefined && !isOnControl($event) && emit('open', row)"
        >
          <div v-if="row === undefined" role="gridcell" class="cell muted">Loading…</div>
          <template v-else>
            <div v-for="column in fitting" :key="column.key" role="gridcell" class="cell" :class="column.align">
              <slot :name="column.key" :row><TableCell :column :row /></slot>
            </div>
          </template>
        </div>
      </div>
    </div>
  </div>
</template>

<style scoped>
.frame {
  position: relative;
  min-width: 0;
}
.scroller {
  max-height: calc(var(--height) + 16px);
  overflow: auto;
  border-radius: 7px;
}
.frame.fill {
  flex: 1;
  align-self: stretch;
  min-height: 260px;
}
.frame.fill .scroller {
  position: absolute;
  inset: 0;
  max-height: none;
}
.head {
  position: sticky;
  top: 0;
  z-index: 1;
  background: var(--surface);
  color: var(--muted);
  font-size: 12px;
  font-weight: 500;
}
.body {
  position: relative;
}
.line {
  display: grid;
  grid-template-columns: var(--columns);
  height: var(--row);
  border-bottom: var(--hairline);
}
.body .line {
  position: absolute;
  right: 0;
  left: 0;
}
.frame:not(.fill) .body .line:last-child {
  border-bottom: 0;
}
.body .line:hover {
  background: var(--background);
}
.body .line[aria-selected] {
  cursor: pointer;
}
.body .line[aria-selected='true'] {
  background: var(--accent-soft);
}
.scroller:focus-visible .cursor {
  outline: 2px solid var(--accent);
  outline-offset: -2px;
}
.scroller[aria-activedescendant]:focus-visible {
  outline: none;
}
.cell {
  position: relative;
  display: flex;
  align-items: center;
  gap: 8px;
  padding: 0 4px 0 12px;
  overflow: hidden;
  white-space: nowrap;
}
.cell.end {
  justify-content: flex-end;
  padding-right: 12px;
}
@media (forced-colors: active) {
  .body .line[aria-selected='true'] {
    outline: 1px solid Highlight;
    outline-offset: -1px;
  }
}
</style>
