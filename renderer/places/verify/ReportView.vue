<script setup lang="ts">
import type { Caller } from '@renderer/api';
import { VERDICTS } from '@renderer/format/verdicts';
import { SaveButton, UiTabs } from '@renderer/ui';
import type { Report } from '@shared/report';
import { isPresentation, partsOf } from '@shared/report-parts';
import { computed, ref, watch } from 'vue';
import CaseLogNotice from './CaseLogNotice.vue';
import CompareTokens from './CompareTokens.vue';
import { decidingPart, titleOf } from './reading';
import ReportPart from './ReportPart.vue';
import ThenAndNow, { type Origin } from './ThenAndNow.vue';
import VerdictBanner from './VerdictBanner.vue';

/** With its `origin`, a credential can be judged again as of its issue, bundled, compared and noted. */
const props = defineProps<{ report: Report; origin?: Origin }>();

const parts = computed(() => partsOf(props.report));
const tabs = computed(() =>
  parts.value.map((part, index) => ({
    value: String(index),
    label: `${titleOf(part)}: ${VERDICTS[part.verdict].word.toLowerCase()}`,
    tone: VERDICTS[part.verdict].tone,
  })),
);
const bundleOf =
  ({ question, position }: Origin) =>
  (call: Caller) =>
    call('verify.bundle', { ...question, position });
const tab = ref<string>();
watch(
  () => props.report,
  (report) => (tab.value = String(decidingPart(report))),
  { immediate: true },
);
</script>

<template>
  <VerdictBanner :report>
    <template v-if="origin">
      <CompareTokens v-if="report.content" :suspect="report" :question="origin.question" />
      <SaveButton
        :file="bundleOf(origin)"
        title="The token and the evidence that was read, for a colleague. It holds personal data."
      >
        Save a bundle
      </SaveButton>
    </template>
    <slot name="actions" />
  </VerdictBanner>
  <CaseLogNotice :report :is-to-be-noted="origin !== undefined" />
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
