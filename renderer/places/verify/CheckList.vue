<script setup lang="ts">
import { STATUSES } from '@renderer/format/verdicts';
import { NamedText, PlainText, StatusBadge } from '@renderer/ui';
import { CHECK_TITLES, type Check, type TokenContent } from '@shared/report';
import { failuresFirst, isFault } from '@shared/report-parts';
import { shortened } from '@shared/text';
import { computed } from 'vue';
import { findField } from './fields';

const LONGEST_VALUE = 120;

const props = defineProps<{ checks: Check[]; content?: TokenContent }>();
defineEmits<{ point: [path: string] }>();

const rows = computed(() =>
  failuresFirst(props.checks).map((check) => ({ ...check, found: findField(props.content, check.field) })),
);
</script>

<template>
  <ul class="divided" aria-label="Checks">
    <li v-for="(check, index) in rows" :key="index">
      <StatusBadge v-bind="STATUSES[check.status]" />
      <strong>{{ CHECK_TITLES[check.id] }}</strong>
      <div class="stack tight detail">
        <p :class="{ muted: !isFault(check) }"><NamedText :text="check.message" /></p>
        <template v-if="isFault(check)">
          <p v-if="check.found" class="mono">
            <button
              type="button"
              class="link"
              title="Show it in the decoded token"
              @click="$emit('point', check.found.path)"
            >
              <PlainText :text="check.field" />
            </button>
            <PlainText class="muted" :text="shortened(JSON.stringify(check.found.value), LONGEST_VALUE)" />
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
  text-align: left;
}
@container page (width < 520px) {
  .detail {
    grid-column: 1 / -1;
  }
}
</style>
