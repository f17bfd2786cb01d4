<script setup lang="ts">
import { ShieldCheck } from '@lucide/vue';
import { useAction, useQuery, useRouteText } from '@renderer/api';
import { review } from '@renderer/review';
import { useActing } from '@renderer/stores/acting';
import { announce } from '@renderer/stores/notices';
import { useVerifying } from '@renderer/stores/verifying';
import {
  ActionStatus,
  CopyButton,
  ErrorNote,
  FileDrop,
  NoIdentity,
  PlainText,
  SaveButton,
  SelectField,
  TextField,
  UiButton,
  UiCard,
  UiPage,
} from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import { computed, ref, watch } from 'vue';

const LIVES = [
  { value: 300, label: '5 minutes' },
  { value: 3600, label: 'An hour' },
  { value: 86_400, label: 'A day' },
];

const acting = useActing();
const verifying = useVerifying();
const issuedId = useRouteText('id');
const issued = useQuery('credentials.get', () => (issuedId.value ? { id: issuedId.value } : undefined), {
  live: false,
});

const text = ref('');
const files = ref<FileHandle[]>([]);
const audience = ref('');
const nonce = ref('');
const seconds = ref(3600);
const chosenHolder = ref<string>();
const holder = computed({
  get: () => chosenHolder.value ?? (acting.identities.find(({ method }) => method === 'key') ?? acting.identity)?.did,
  set: (did) => (chosenHolder.value = did),
});

watch(
  () => issued.data,
  (data) => {
    if (!data) return;
    text.value = data.token;
    chosenHolder.value = data.credential.subject;
  },
);

const present = useAction(async (call) => {
  const challenge = { audience: audience.value.trim(), nonce: nonce.value.trim() || undefined };
  const credentials = [...(text.value.trim() ? [text.value] : []), ...files.value];
  const job = await review(
    await call('credentials.present', { as: holder.value ?? '', credentials, ...challenge, seconds: seconds.value }),
  );
  if (!job) return undefined;
  announce('The presentation is signed');
  return { ...challenge, ...(await call('credentials.presentation', { jobId: job.id })) };
});
</script>

<template>
  <UiPage title="Present" description="Show credentials to one verifier, signed by their holder.">
    <ErrorNote :error="issued.error" />
    <NoIdentity v-if="acting.ready && !acting.identity" to="present" />
    <div v-else class="split">
      <form class="form" @submit.prevent="present.run()">
        <SelectField
          v-model="holder"
          label="Holder"
          :options="acting.identities.map(({ did, name }) => ({ value: did, label: name }))"
          required
        />
        <FileDrop
          label="Choose files"
          multiple
          :chosen="files.map(({ name }) => name).join(', ')"
          @files="files = $event"
        >
          <TextField
            v-model="text"
            label="Credentials"
            placeholder="eyJ…"
            :rows="5"
            mono
            :required="files.length === 0"
          />
        </FileDrop>
        <TextField
          v-model="audience"
          label="Audience"
          placeholder="https://employer.example"
          hint="The verifier that it is for."
          required
        />
        <div class="fields">
          <TextField v-model="nonce" label="Nonce" hint="If the verifier gave one." />
          <SelectField v-model="seconds" label="It lasts" :options="LIVES" />
        </div>
        <ActionStatus :action="present" />
        <UiButton type="submit" variant="primary" :busy="present.pending">Review</UiButton>
      </form>
      <UiCard v-if="present.result" title="The presentation is signed" role="region" aria-label="Signed presentation">
        <p>It is for <PlainText :text="present.result.audience" />. It is not stored, so save or copy it now.</p>
        <div class="row">
          <SaveButton :file="present.result.file">Save</SaveButton>
          <CopyButton :text="present.result.token">Copy</CopyButton>
          <UiButton :icon="ShieldCheck" @click="verifying.open({ ...present.result, text: present.result.token })"
            >Verify it</UiButton
          >
        </div>
      </UiCard>
    </div>
  </UiPage>
</template>
