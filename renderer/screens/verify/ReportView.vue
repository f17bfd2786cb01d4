<script setup lang="ts">
import { VERDICTS } from '@renderer/format/verdicts';
import { UiTabs } from '@renderer/ui';
import type { Report } from '@shared/report';
import { computed, ref, watch } from 'vue';
import { decidingPart, isPresentation, partsOf, titleOf } from './reading';
import ReportPart from './ReportPart.vue';
import ThenAndNow, { type Origin } from './ThenAndNow.vue';
import VerdictBanner from './VerdictBanner.vue';

/** With its `origin`, a credential can be judged again as of its issue. */
const props = defineProps<{ report: Report; origin?: Origin }>();

const parts = computed(() => partsOf(props.report));
const tabs = computed(() =>
  parts.value.map((part, index) => ({
    value: String(index),
    label: `${titleOf(part)}: ${VERDICTS[part.verdict].word.toLowerCase()}`,
    tone: VERDICTS[part.verdict].tone,
  })),
);
const tab = ref<string>();
watch(
  () => props.report,
  (report) => (tab.value = String(decidingPart(report))),
  { immediate: true },
);
</script>

<template>
  <VerdictBanner :report><slot name="actions" /></VerdictBanner>
  <slot />
  <UiTabs v-if="parts.length > 1" v-model="tab" label="Parts of the token" :tabs>
    <template v-for="(part, index) in parts" :key="index" #[index]>
      <ReportPart :report="part">
        <ThenAndNow v-if="origin && !isPresentation(part)" :report="part" :origin :part="index" />
      </ReportPart>
    </template>
  </UiTabs>
  <ReportPart v-else :report>
    <ThenAndNow v-if="origin && !isPresentation(report)" :report :origin :part="0" />
  </ReportPart>
</template>
