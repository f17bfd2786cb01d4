<script lang="ts">
import { createSharedComposable, useMediaQuery, useTimestamp } from '@vueuse/core';

const useClock = createSharedComposable(() => useTimestamp({ interval: 15_000 }));
/** On paper, "2 minutes ago" would say nothing. */
const useIsPrinting = createSharedComposable(() => useMediaQuery('print'));
</script>

<script setup lang="ts">
import { formatDay, formatLocal, formatMoment, formatRelative, isMoment, type Moment } from '../format/time';
import PlainText from './PlainText.vue';

const { none = '—', ...props } = defineProps<{
  time: Moment | null | undefined;
  relative?: boolean;
  day?: boolean;
  /** Shown when there is no time. */
  none?: string;
}>();
const now = useClock();
const isPrinting = useIsPrinting();

function format(time: Moment): string {
  if (props.relative && !isPrinting.value) return formatRelative(time, now.value);
  return props.day ? formatDay(time) : formatMoment(time);
}
</script>

<template>
  <span v-if="time === undefined || time === null" class="muted">{{ none }}</span>
  <time v-else-if="isMoment(time)" :datetime="new Date(time).toISOString()" :title="formatLocal(time)">{{
    format(time)
  }}</time>
  <PlainText v-else :text="String(time)" />
</template>
