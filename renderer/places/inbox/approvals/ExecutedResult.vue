<script setup lang="ts">
import { useQuery } from '@renderer/api';
import { CopyButton, SaveButton, UiButton, UiNotice } from '@renderer/ui';
import { computed } from 'vue';

/** `isFresh`: it was executed in this window just now. A presentation is not stored, and a permit is short-lived. */
const { jobId, isFresh } = defineProps<{ jobId: string; isFresh: boolean }>();
const stored = useQuery('jobs.get', { jobId, limit: 1 });
const result = computed(() =>
  stored.data?.job.state === 'done' ? ((stored.data.job.result ?? {}) as Record<string, string | undefined>) : {},
);
const presentation = useQuery('credentials.presentation', () =>
  isFresh && result.value.audience ? { jobId } : undefined,
);
const packed = useQuery('handover.file', () =>
  result.value.operation === 'handover-grant' ? { as: result.value.as ?? '' } : undefined,
);
</script>

<template>
  <UiNotice v-if="isFresh && result.permit" tone="good">
    {{ result.permit === 'backup' ? 'Make the backup in Settings' : 'Export the snapshot in Audit' }}
    within an hour.
  </UiNotice>
  <div class="row">
    <SaveButton
      v-if="result.invitation"
      :file="(call) => call('chain.exportInvitation', { id: result.invitation ?? '' })"
    >
      Save the invitation
    </SaveButton>
    <SaveButton v-if="packed.data" :file="packed.data">Save the handover file</SaveButton>
    <UiButton v-if="result.operation === 'handover'" to="/settings/keys">Get the proof</UiButton>
    <UiButton v-if="result.batch" to="/credentials">Open the credentials</UiButton>
    <CopyButton v-if="presentation.data" :text="presentation.data.token" label="Copy the presentation" />
    <UiButton :to="`/activity?job=${jobId}`">Open its job</UiButton>
  </div>
</template>
