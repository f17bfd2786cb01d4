<script setup lang="ts">
import { ShieldCheck } from '@lucide/vue';
import { useQuery, useRouteText } from '@renderer/api';
import { useVerifying } from '@renderer/stores/verifying';
import { CopyButton, ErrorNote, PlainText, SaveButton, UiButton, UiNotice } from '@renderer/ui';

const verifying = useVerifying();
// The address names its job, so that it is here again after a visit to Verify, or a reload.
const jobId = useRouteText('presentation');
const signed = useQuery('credentials.presentation', () => (jobId.value ? { jobId: jobId.value } : undefined), {
  live: false,
});
</script>

<template>
  <ErrorNote :error="signed.error" />
  <UiNotice
    v-if="signed.data"
    tone="good"
    title="The presentation is signed"
    role="status"
    aria-label="Signed presentation"
  >
    It is for <PlainText :text="signed.data.audience" />. It is kept only until Trustdesk closes, so save or copy it.
    <template #actions>
      <SaveButton :file="signed.data.file" />
      <CopyButton :text="signed.data.token">Copy</CopyButton>
      <UiButton :icon="ShieldCheck" @click="verifying.open({ ...signed.data, text: signed.data.token })">
        Verify it
      </UiButton>
      <UiButton @click="jobId = ''">Done</UiButton>
    </template>
  </UiNotice>
</template>
