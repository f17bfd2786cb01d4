<script setup lang="ts">
import { UiFact } from '@renderer/ui';
import { shortened } from '@shared/text';
import { computed } from 'vue';

const DEEPEST = 6;

const props = defineProps<{ claims: unknown; most: number }>();

/** `givenName` becomes "Given name". */
const titleOf = (name: string): string =>
  name
    .replace(/(?<=[a-z])[A-Z](?=[a-z])|_/g, (mark) => ` ${mark.replace('_', '').toLowerCase()}`)
    .replace(/^[a-z]/, (first) => first.toUpperCase());

function rowsOf(value: unknown, path: string[]): [title: string, text: string][] {
  const items = [value].flat();
  if (path.length === DEEPEST || items.every((item) => typeof item !== 'object' || item === null))
    return [
      [path.join(' › '), items.map((item) => (typeof item === 'string' ? item : JSON.stringify(item))).join(', ')],
    ];
  return Object.entries(items.length === 1 ? (items[0] as object) : items).flatMap(([name, inner]) =>
    name === 'id' && path.length === 0
      ? []
      : rowsOf(inner, [...path, items.length === 1 ? titleOf(name) : `${Number(name) + 1}`]),
  );
}

const rows = computed(() => (props.claims ? rowsOf(props.claims, []) : []));
</script>

<template>
  <dl v-if="rows.length > 0" class="facts boxed claims">
    <UiFact
      v-for="([title, text], index) in rows.slice(0, most)"
      :key="index"
      :label="shortened(title, 120)"
      :text="shortened(text, 300)"
    />
  </dl>
  <p v-if="rows.length > most" class="muted">The token holds {{ rows.length - most }} more.</p>
</template>

<style scoped>
/* Set apart, so that a claim named "Issued by" cannot pass for one of our own lines. */
.claims {
  background: var(--background);
}
.claims :deep(dd) {
  font-weight: 500;
}
</style>
