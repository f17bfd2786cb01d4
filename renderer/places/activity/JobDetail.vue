<script setup lang="ts">
import { useQuery } from '@renderer/api';
import {
  DidText,
  ErrorNote,
  PlainText,
  ProgressBar,
  QueryView,
  StatusBadge,
  TimeText,
  UiButton,
  UiCard,
  UiFact,
  UiNotice,
} from '@renderer/ui';
import type { JobStep } from '@shared/api/jobs';
import { inConsole } from '@shared/console-words';
import { plural } from '@shared/text';
import { computed, ref } from 'vue';
import EntryFacts from './EntryFacts.vue';
import JobActions from './JobActions.vue';
import JobStepRow from './JobStepRow.vue';
import { isInFlight, statusOf } from '@shared/job-words';

const STEPS_PER_PAGE = 20;
const SIGNERS_SHOWN = 5;

const { jobId } = defineProps<{ jobId: string }>();

// Until the reader turns a page, the page follows the step that is being worked on.
const turnedTo = ref<number>();
const summary = useQuery('jobs.get', { jobId, limit: 1 });
const offset = computed(() => {
  const job = summary.data?.job;
  const current = job && job.stepsDone < job.stepCount ? job.stepsDone : 0;
  return turnedTo.value ?? current - (current % STEPS_PER_PAGE);
});
const page = useQuery('jobs.get', () => ({ jobId, offset: offset.value, limit: STEPS_PER_PAGE }), {
  keepPrevious: true,
});
const rangeOf = (steps: JobStep[]) => [steps[0], steps.at(-1)].map((step) => (step?.position ?? 0) + 1).join(' to ');
const signatures = useQuery('jobs.journal', { search: jobId, limit: STEPS_PER_PAGE });
</script>

<template>
  <UiCard role="region" aria-label="Job">
    <QueryView v-slot="{ data: { job, steps } }" :query="page">
      <div class="row between">
        <h2 class="grow"><PlainText :text="job.title" /></h2>
        <StatusBadge v-bind="statusOf(job)" role="status" />
      </div>
      <p><PlainText :text="job.summary" /></p>

      <ProgressBar
        v-if="job.state === 'running'"
        :progress="{ message: 'Steps done', done: job.stepsDone, total: job.stepCount }"
      />
      <UiNotice v-else-if="job.state === 'interrupted'" tone="warn" title="Its process ended before it was done">
        It goes on by itself once the keys are unlocked and the network answers.
      </UiNotice>
      <UiNotice v-else-if="job.state === 'abandoned' && isInFlight(job)" title="A signed transaction is left over">
        It can be mined until its nonce is spent, so Trustdesk keeps watching it.
      </UiNotice>
      <ErrorNote v-else-if="job.state === 'stopped' || (job.state === 'abandoned' && job.error)" :error="job.error" />
      <UiNotice v-else-if="job.warning" tone="warn">{{ inConsole(job.warning) }}</UiNotice>
      <JobActions v-if="job.state !== 'done' && job.state !== 'abandoned'" :job />

      <dl class="facts">
        <UiFact label="Approved"><TimeText :time="job.createdAt" /></UiFact>
        <UiFact label="Signed by" class="stack tight">
          <DidText v-for="party in job.signers.slice(0, SIGNERS_SHOWN)" :key="party.did" :party short link />
          <span v-if="job.signers.length > SIGNERS_SHOWN">and {{ job.signers.length - SIGNERS_SHOWN }} more</span>
          <span v-if="job.signers.length === 0" class="muted">Nobody</span>
        </UiFact>
        <UiFact v-if="job.reason" label="Reason" :text="job.reason" />
      </dl>

      <ol class="divided" aria-label="Steps">
        <li v-for="step in steps" :key="step.position">
          <JobStepRow
            :step
            :open="job.stepCount === 1 || (job.state !== 'running' && step.position === job.stepsDone)"
          />
        </li>
      </ol>
      <div v-if="job.stepCount > STEPS_PER_PAGE" class="row">
        <span class="muted grow">Steps {{ rangeOf(steps) }} of {{ job.stepCount }}</span>
        <UiButton compact :disabled="offset === 0" @click="turnedTo = offset - STEPS_PER_PAGE">Earlier</UiButton>
        <UiButton
          compact
          :disabled="offset + STEPS_PER_PAGE >= job.stepCount"
          @click="turnedTo = offset + STEPS_PER_PAGE"
        >
          Later
        </UiButton>
      </div>
    </QueryView>
    <ErrorNote :error="signatures.error" :retry="signatures.reload" />
    <details v-if="signatures.data?.total">
      <summary>{{ plural(signatures.data.total, 'signature') }} in the journal</summary>
      <ol class="divided" aria-label="Signatures">
        <li v-for="entry in signatures.data.items" :key="entry.sequence"><EntryFacts :entry /></li>
      </ol>
      <p v-if="signatures.data.total > STEPS_PER_PAGE" class="muted">
        These are the latest. The saved journal has them all.
      </p>
    </details>
  </UiCard>
</template>
