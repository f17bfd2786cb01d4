<script setup lang="ts">
import { RotateCw } from '@lucide/vue';
import { useAction, type Caller } from '@renderer/api';
import PinQuestion from '@renderer/review/PinQuestion.vue';
import { toast } from '@renderer/stores/notices';
import { ConfirmButton, ErrorNote, UiButton, UiNotice } from '@renderer/ui';
import type { Job } from '@shared/api/jobs';
import { plural } from '@shared/text';
import { computed } from 'vue';
import { isInFlight } from '@shared/job-words';

const { job } = defineProps<{ job: Job }>();

const remaining = computed(() => plural(job.stepCount - job.stepsDone, 'remaining step'));

const goOn = useAction(async (call) => {
  const { id: jobId, pin } = job;
  const { state, title } = pin
    ? await call('jobs.confirmPin', { jobId, chainId: pin.chainId, contract: pin.contract })
    : await call('jobs.retry', { jobId });
  if (state === 'done') toast(`Done: ${title}`);
});
// A fault that stopped the job is shown with the job.
const ownError = computed(() => (goOn.error?.code === job.error?.code ? undefined : goOn.error));

async function abandon(call: Caller): Promise<void> {
  toast(`Abandoned: ${(await call('jobs.abandon', { jobId: job.id })).title}`, 'neutral');
}
</script>

<template>
  <PinQuestion v-if="job.pin" :pin="job.pin" />
  <div class="row">
    <UiButton v-if="goOn.pending" @click="goOn.cancel()">Stop</UiButton>
    <UiButton v-else-if="job.pin" variant="primary" @click="goOn.run()">Pin and sign</UiButton>
    <UiButton v-else-if="job.state !== 'running'" variant="primary" :icon="RotateCw" @click="goOn.run()">
      Retry the {{ remaining }}
    </UiButton>
    <ConfirmButton label="Abandon" title="Abandon this job?" submit="Abandon the job" :work="abandon">
      <p>The {{ remaining }} will never run. What has been written stays on the ledger.</p>
      <UiNotice v-if="isInFlight(job)" tone="warn" title="One transaction is signed already">
        It cannot be called back, and may be mined until its nonce is spent. Trustdesk keeps watching it.
      </UiNotice>
    </ConfirmButton>
  </div>
  <ErrorNote v-if="job.state !== 'running'" :error="ownError" />
</template>
