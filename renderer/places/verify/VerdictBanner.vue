<script setup lang="ts">
import { MessageSquareText } from '@lucide/vue';
import { SOURCES, VERDICTS } from '@renderer/format/verdicts';
import { useMirror } from '@renderer/stores/mirror';
import {
  CopyButton,
  NamedText,
  PlainText,
  StatusBadge,
  TimeText,
  ToneIcon,
  UiButton,
  UiDialog,
  UiFact,
} from '@renderer/ui';
import { ACTOR_TITLES, CAUSE_TITLES, FINDINGS, PLAIN_CODES } from '@shared/findings';
import { replyFor } from '@shared/reply';
import type { Report } from '@shared/report';
import { computed, ref } from 'vue';
import { signedAndTrusted } from './reading';

const props = defineProps<{ report: Report }>();
const { status } = useMirror();

const verdict = computed(() => VERDICTS[props.report.verdict]);
const evidence = computed(() => props.report.evidence.filter(({ source }) => source !== 'token'));
/** Unless the summary has just said it. */
const meaning = computed(() => {
  const { code } = props.report;
  return code && !PLAIN_CODES.some((plain) => plain === code) ? FINDINGS[code].meaning : '';
});
const isReplying = ref(false);
</script>

<template>
  <section class="verdict surface" :class="`tone-${verdict.tone}`" aria-label="Verdict">
    <div class="reason row">
      <ToneIcon :tone="verdict.tone" />
      <div class="stack tight text">
        <h2>{{ verdict.word }}</h2>
        <p class="lead"><NamedText :text="report.summary" brief /></p>
        <p v-if="meaning" class="muted">{{ meaning }}</p>
        <dl v-if="report.cause && report.actor" class="advice">
          <UiFact label="Cause">{{ CAUSE_TITLES[report.cause] }}</UiFact>
          <UiFact label="Who must act">{{ ACTOR_TITLES[report.actor] }}</UiFact>
          <UiFact label="Next step">{{ report.nextStep }}</UiFact>
        </dl>
      </div>
      <div class="row end no-print actions">
        <UiButton :icon="MessageSquareText" @click="isReplying = true">Write a reply</UiButton>
        <slot />
      </div>
    </div>
    <div class="basis row small">
      <StatusBadge v-for="{ word, tone } in signedAndTrusted(report)" :key="word" :tone :word />
      <span><span class="muted">Judged as of</span> <TimeText :time="report.at" /></span>
      <span v-if="report.policy"><span class="muted">Policy</span> <PlainText :text="report.policy" /></span>
      <span v-for="{ source, obtainedAt, historical } in evidence" :key="source">
        <span class="muted">{{ SOURCES[source] }}{{ historical ? '’s record of that moment' : '' }}, read</span>
        {{ ' ' }}<TimeText :time="obtainedAt" relative />
      </span>
      <PlainText v-if="status.data?.snapshot" :text="status.data.snapshot.provenance" />
    </div>
  </section>
  <UiDialog v-model:open="isReplying" title="Reply" description="It holds no name, identifier or claim from the token.">
    <pre class="reply">{{ replyFor(report) }}</pre>
    <template #actions><CopyButton :text="replyFor(report)">Copy the reply</CopyButton></template>
  </UiDialog>
</template>

<style scoped>
.verdict {
  overflow: hidden;
  border-color: color-mix(in srgb, var(--tone) 35%, transparent);
}
.reason {
  align-items: flex-start;
  gap: 12px;
  padding: 16px;
  background: var(--tone-soft);
}
.reason > svg {
  width: 28px;
  height: 28px;
}
.text {
  flex: 1 1 300px;
}
.actions {
  flex: 0 1 330px;
}
h2 {
  color: var(--tone);
  font-size: 20px;
  line-height: 28px;
}
.advice {
  display: grid;
  grid-auto-flow: column;
  grid-template-rows: auto auto;
  justify-content: start;
  column-gap: 24px;
  margin-top: 8px;
}
.advice :deep(dt) {
  color: var(--muted);
  white-space: nowrap;
}
@container page (width < 520px) {
  .advice {
    display: block;
  }
}
.basis {
  gap: 8px 16px;
  padding: 8px 16px;
}
.reply {
  font: inherit;
}
</style>
