<script setup lang="ts">
import { RefreshCw } from '@lucide/vue';
import { useQuery } from '@renderer/api';
import { VERDICTS } from '@renderer/format/verdicts';
import { announce } from '@renderer/stores/notices';
import {
  DataTable,
  ErrorNote,
  JsonView,
  PlainText,
  StatusBadge,
  UiButton,
  UiCard,
  UiNotice,
  UiSkeleton,
  type Column,
} from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import { inConsole } from '@shared/console-words';
import type { Report } from '@shared/report';
import { refDebounced } from '@vueuse/core';
import { computed, ref, toRaw, watch } from 'vue';
import HostConsent from './HostConsent.vue';
import { titleOf } from './reading';
import ReportView from './ReportView.vue';
import { useJudgement } from './use-judgement';

const TYPING_PAUSE_MS = 150;
const MOST_WITHOUT_BATCH = 50;
const COLUMNS: Column<Report>[] = [
  { key: 'verdict', label: 'Verdict', width: 140, badge: ({ verdict }) => VERDICTS[verdict] },
  { key: 'source', label: 'Source' },
  { key: 'type', label: 'Type', text: titleOf },
  { key: 'summary', label: 'Reason', grow: 3 },
];

const props = defineProps<{ text: string; file?: FileHandle }>();
defineEmits<{ batch: [] }>();

const subject = computed(() => ({ text: props.text, file: props.file }));
const { judgement, allow } = useJudgement(() => subject.value);
const typed = computed(() => ({ ...subject.value, ...judgement.value }));
const settled = refDebounced(typed, TYPING_PAUSE_MS);
// While the two differ nothing is asked, so no verdict is ever shown beside other text than its own.
const question = computed(() => (toRaw(settled.value) === typed.value ? typed.value : undefined));

const decoded = useQuery(
  'verify.decode',
  () => (settled.value.text === props.text && settled.value.file?.id === props.file?.id ? subject.value : undefined),
  { live: false },
);
const isMany = computed(() => (decoded.data?.tokens.length ?? 0) > MOST_WITHOUT_BATCH);
const checked = useQuery('verify.check', () => (decoded.data && !isMany.value ? question.value : undefined), {
  live: false,
});

const position = ref(0);
const reports = computed(() => (checked.error ? [] : (checked.data ?? [])));
const report = computed(() => reports.value[position.value]);
const error = computed(() => decoded.error ?? checked.error);
const unverified = computed(() => decoded.data?.tokens[position.value]?.content);

/** A bare token needs no word on where it was found. */
const whereabouts = computed(() => {
  const [source, ignored] = [report.value?.source, decoded.data?.ignored];
  const isBare = !props.file && !ignored && /^line \d+$/.test(source ?? '');
  return source && !isBare ? [`Found in ${source}.`, ignored].filter(Boolean).join(' ') : undefined;
});

watch(subject, () => (position.value = 0));
watch(report, (shown) => shown && announce(`${VERDICTS[shown.verdict].word}. ${shown.summary}`));
</script>

<template>
  <UiNotice
    v-if="error?.code === 'NO_TOKEN'"
    title="There is nothing to verify"
    :text="[error.message, inConsole(error.remedy)]"
    role="status"
  />
  <ErrorNote v-else :error :retry="checked.error && checked.reload" />
  <ErrorNote v-for="(problem, index) in decoded.data?.problems" :key="index" :error="problem" />
  <UiSkeleton v-if="file && !decoded.data && !error" />
  <UiNotice v-if="isMany || error?.code === 'TOO_MANY_TOKENS'" title="Many tokens are verified as a batch">
    <template #actions><UiButton variant="primary" @click="$emit('batch')">Verify as a batch</UiButton></template>
  </UiNotice>
  <DataTable
    v-if="reports.length > 1"
    label="Tokens"
    :columns="COLUMNS"
    :rows="reports"
    :max-rows="6"
    :is-selected="(row) => row === report"
    @select="position = reports.indexOf($event)"
  />
  <p v-if="whereabouts" class="muted"><PlainText :text="whereabouts" /></p>
  <ReportView v-if="report && question" :key="position" :report :origin="{ question, position }">
    <template #actions>
      <UiButton :icon="RefreshCw" :busy="checked.loading" @click="checked.reload()">Verify again</UiButton>
    </template>
    <HostConsent :report :offline="question.offline" @allow="allow" />
  </ReportView>
  <UiCard v-else-if="unverified && !isMany" title="Decoded content" description="Nothing below has been checked.">
    <template #actions><StatusBadge :tone="error ? 'neutral' : 'busy'" word="Unverified" /></template>
    <JsonView :value="unverified" label="Decoded token" />
  </UiCard>
</template>
