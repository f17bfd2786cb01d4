<script setup lang="ts">
import { useQuery } from '@renderer/api';
import { isMoment } from '@renderer/format/time';
import { VERDICTS } from '@renderer/format/verdicts';
import { NamedText, QueryView, StatusBadge, TimeText, UiButton, UiCard } from '@renderer/ui';
import type { Input } from '@shared/api/index';
import type { Report } from '@shared/report';
import { computed, ref } from 'vue';
import { partsOf } from '@shared/report-parts';

/** What was asked, and which of the answers a report is. */
export interface Origin {
  question: Input<'verify.check'>;
  position: number;
}

const props = defineProps<{ report: Report; origin: Origin; part: number }>();

const issuedAt = computed(() => {
  const time = props.report.issuedAt ?? props.report.validFrom;
  return time && isMoment(time) && Date.parse(time) < Date.parse(props.report.at) ? time : undefined;
});
const isAsked = ref(false);
const earlier = useQuery(
  'verify.check',
  () => (isAsked.value && issuedAt.value ? { ...props.origin.question, at: 'issued' } : undefined),
  { live: false },
);

const whole = computed(() => earlier.data?.[props.origin.position]);
const then = computed(() => whole.value && partsOf(whole.value)[props.part]);
const wasNotCaptured = computed(() => then.value?.chain.some(({ evidence }) => evidence && !evidence.historical));
const moments = computed(() =>
  then.value
    ? [
        { label: 'When issued', judged: then.value },
        { label: props.origin.question.at ? 'On the chosen date' : 'Now', judged: props.report },
      ]
    : [],
);
</script>

<template>
  <UiCard v-if="issuedAt" :class="{ 'no-print': !then }" title="When issued, and now">
    <template v-if="!then" #actions>
      <UiButton compact :busy="earlier.loading" @click="isAsked = true">Compare</UiButton>
    </template>
    <QueryView :query="earlier">
      <ul class="divided" aria-label="When issued, and now">
        <li v-for="{ label, judged } in moments" :key="label" class="stack tight">
          <p class="row">
            <strong>{{ label }}</strong>
            <TimeText class="muted small grow" :time="judged.at" />
            <StatusBadge v-bind="VERDICTS[judged.verdict]" />
          </p>
          <p v-if="judged.verdict !== 'valid'"><NamedText :text="judged.summary" brief /></p>
        </li>
      </ul>
      <p class="muted small">
        <template v-if="wasNotCaptured"
          >Some of that moment was not captured, so later records stand in for it.</template
        >
        The date of issue is the issuer’s own word.
      </p>
    </QueryView>
  </UiCard>
</template>
