<script setup lang="ts">
import { STATUSES } from '@renderer/format/verdicts';
import { NamedText, PlainText, StatusBadge } from '@renderer/ui';
import { CHECK_TITLES, type Check, type TokenContent } from '@shared/report';
import { computed } from 'vue';
import { findField } from './fields';
import { failuresFirst, isFault } from '@shared/report-parts';

const LONGEST_VALUE = 120;

const props = defineProps<{ checks: Check[]; content?: TokenContent }>();
defineEmits<{ point: [path: string] }>();

const rows = computed(() =>
  failuresFirst(props.checks).map((check) => ({ ...check, found: findField(props.content, check.field) })),
);

function preview(value: unknown): string {
  const text = JSON.stringify(value);
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text;
}
</script>

<template>
  <ul class="divided" aria-label="Checks">
    <li v-for="(check, index) in rows" :key="index">
      <StatusBadge :tone="STATUSES[check.status].tone">{{ STATUSES[check.status].word }}</StatusBadge>
      <strong>{{ CHECK_TITLES[check.id] }}</strong>
      <div class="stack tight detail">
        <p :class="{ muted: !isFault(check) }"><NamedText :text="check.message" /></p>
        <template v-if="isFault(check)">
          <p v-if="check.found" class="mono">
            <button type="button" title="Show it in the decoded token" @click="$emit('point', check.found.path)">
              <PlainText :text="check.field" />
            </button>
            <PlainText class="muted" :text="preview(check.found.value)" />
          </p>
          <p v-else-if="check.field" class="mono"><PlainText :text="check.field" /></p>
          <code class="muted">{{ check.code }}</code>
        </template>
      </div>
    </li>
  </ul>
</template>

<style scoped>
li {
  display: grid;
  grid-template-columns: 88px 92px minmax(0, 1fr);
  gap: 4px 8px;
}
button {
  min-height: 24px;
  margin-right: 8px;
  padding: 0;
  border: 0;
  background: none;
  color: var(--accent);
  text-align: left;
  text-decoration: underline;
  cursor: pointer;
}
@container page (width < 520px) {
  .detail {
    grid-column: 1 / -1;
  }
}
</style>
