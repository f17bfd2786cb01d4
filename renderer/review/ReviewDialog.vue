<script setup lang="ts">
import { PenLine } from '@lucide/vue';
import type { Job } from '@shared/api/jobs';
import { inConsole } from '@shared/console-words';
import { shortfalls } from '@shared/fee';
import type { Review } from '@shared/review';
import { plural } from '@shared/text';
import { computed, ref, watch } from 'vue';
import { call, onAppEvent, useQuery } from '../api';
import { toast } from '../stores/notices';
import { ErrorNote, PlainText, ProgressBar, TextField, UiButton, UiDialog, UiNotice } from '../ui';
import PinQuestion from './PinQuestion.vue';
import ProposeActions from './ProposeActions.vue';
import ReviewFacts from './ReviewFacts.vue';
import ReviewSteps from './ReviewSteps.vue';
import { useApproval } from './use-approval';

const { review } = defineProps<{ review: Review }>();
const emit = defineEmits<{ settled: [job: Job | undefined] }>();

const { phase, signing } = useApproval(review, (job) => {
  toast(`Done: ${review.title}`);
  if (job.warning) toast(job.warning, 'warn');
  emit('settled', job);
});
// Asked once, since approval accepts the price that was last given.
const fee = useQuery('jobs.fee', review.mayCostMoney ? { reviewId: review.id } : undefined, { live: false });
const typed = ref('');
const isInBackground = ref(false);
const isConfirmed = computed(() => review.confirmText === undefined || typed.value.trim() === review.confirmText);

function close(): void {
  if (phase.value.name === 'running') {
    isInBackground.value = true;
    return;
  }
  // A review that cannot be discarded expires unsigned.
  if (phase.value.name === 'asking') call('jobs.discard', { reviewId: review.id }).catch(() => undefined);
  emit('settled', undefined);
}

watch(phase, () => (isInBackground.value = false));
onAppEvent('network', () => emit('settled', undefined));
</script>

<template>
  <UiDialog :open="!isInBackground" :title="`Review: ${review.title}`" wide @update:open="close">
    <p class="summary lead" tabindex="-1" autofocus><PlainText :text="review.summary" /></p>
    <UiNotice v-if="review.network.kind === 'production'" tone="warn" title="This is a production network">
      What is written there is public, and stays on the ledger.
    </UiNotice>
    <UiNotice v-for="warning in review.warnings" :key="warning" tone="warn" :text="inConsole(warning)" />
    <UiNotice
      v-for="shortfall in fee.data ? shortfalls(fee.data) : []"
      :key="shortfall"
      tone="warn"
      :text="shortfall"
    />
    <ErrorNote :error="fee.error" />
    <PinQuestion v-if="phase.name === 'pinning'" :pin="phase.pin" />
    <template v-else>
      <ReviewFacts :review :fee="fee.data ?? undefined" />
      <ReviewSteps :review />
    </template>

    <template #actions>
      <div class="outcome whole-line stack">
        <TextField
          v-if="review.confirmText !== undefined && phase.name === 'asking' && !review.approvals"
          v-model="typed"
          :label="`Type ${review.confirmText} to confirm`"
        />
        <ProgressBar
          v-if="phase.name === 'running'"
          :progress="signing.progress ?? { message: 'Signing' }"
          role="status"
        />
        <ErrorNote :error="signing.error ?? (phase.name === 'stopped' ? phase.job?.error : undefined)" />
        <p v-if="phase.name === 'stopped' && phase.job?.state === 'stopped'" role="status">
          Stopped after {{ phase.job.stepsDone }} of {{ plural(phase.job.stepCount, 'step') }}. Activity shows what was
          sent, and can go on without repeating a step.
        </p>
        <p v-else-if="phase.name === 'stopped' && phase.job?.state !== 'abandoned'" role="status">
          The outcome is unknown. Look in Activity before you try again.
        </p>
      </div>

      <ProposeActions v-if="review.approvals" :review @close="close" />
      <template v-else-if="phase.name === 'asking'">
        <span class="muted grow">Nothing has been signed yet.</span>
        <UiButton @click="close">Cancel</UiButton>
        <UiButton
          :variant="review.confirmText === undefined ? 'primary' : 'danger'"
          :icon="PenLine"
          :disabled="!isConfirmed || fee.loading"
          @click="signing.run()"
        >
          Approve and sign
        </UiButton>
      </template>
      <template v-else-if="phase.name === 'running'">
        <UiButton @click="signing.cancel()">Stop</UiButton>
        <UiButton @click="close">Continue in the background</UiButton>
      </template>
      <template v-else-if="phase.name === 'pinning'">
        <!-- Not where "Approve and sign" was, so that a double click pins nothing. -->
        <UiButton :variant="phase.pin.expected ? 'danger' : 'primary'" @click="signing.run(phase.pin)">
          Pin and continue
        </UiButton>
        <UiButton @click="close">Decide later, in Activity</UiButton>
      </template>
      <template v-else>
        <UiButton to="/activity" @click="close">Open Activity</UiButton>
        <UiButton @click="close">Close</UiButton>
      </template>
    </template>
  </UiDialog>
</template>

<style scoped>
.summary {
  outline: none;
  text-wrap: pretty;
}
.outcome:not(:has(*)) {
  display: none;
}
</style>
