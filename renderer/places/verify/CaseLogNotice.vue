<script setup lang="ts">
import { useAction } from '@renderer/api';
import { formatMoment } from '@renderer/format/time';
import { ErrorNote, UiNotice } from '@renderer/ui';
import { describeSeen } from '@shared/case-log';
import type { Report } from '@shared/report';
import { computed, watch } from 'vue';
import { useSightings } from './use-sightings';

/** The report of a batch was noted when it was made. */
const props = defineProps<{ report: Report; isToBeNoted: boolean }>();

const sightings = useSightings();
const noting = useAction(() => sightings.note(props.report));
watch(
  () => props.report,
  () => {
    noting.reset();
    if (props.isToBeNoted) void noting.run();
  },
  { immediate: true },
);
const seen = computed(() => props.report.seen ?? noting.result ?? []);
</script>

<template>
  <ErrorNote :error="noting.error" />
  <UiNotice
    v-if="seen.length > 0"
    title="Case log"
    :tone="seen.some(({ sameIdOtherContent }) => sameIdOtherContent > 0) ? 'warn' : 'info'"
  >
    <p v-for="part in seen" :key="part.part">{{ describeSeen(part, formatMoment) }}</p>
  </UiNotice>
</template>
