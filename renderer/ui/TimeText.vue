<script lang="ts">
import { createSharedComposable, useTimestamp } from '@vueuse/core';

const useClock = createSharedComposable(() => useTimestamp({ interval: 15_000 }));
</script>

<script setup lang="ts">
import { formatDay, formatMoment, formatRelative, isMoment, type Moment } from '../format/time';
import PlainText from './PlainText.vue';

const { none = '—', ...props } = defineProps<{
  time: Moment | null | undefined;
  relative?: boolean;
  day?: boolean;
  /** Shown when there is no time. */
  none?: string;
}>();
const now = useClock();

function format(time: Moment): string {
  if (props.relative) return formatRelative(time, now.value);
  return props.day ? formatDay(time) : formatMoment(time);
}
</script>

<template>
  <span v-if="time === undefined || time === null" class="muted">{{ none }}</span>
  <time v-else-if="isMoment(time)" :datetime="new Date(time).toISOString()" :title="formatMoment(time)">{{
    format(time)
  }}</time>
  <PlainText v-else :text="String(time)" />
</template>
