<script setup lang="ts">
import { Send } from '@lucide/vue';
import { useAction, useRouteText } from '@renderer/api';
import { formatDuration } from '@renderer/format/time';
import { review } from '@renderer/review';
import { useActing } from '@renderer/stores/acting';
import { FileDrop, FormDialog, SelectField, TextField, UiButton } from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import { ref } from 'vue';

const LIFETIMES = [300, 3600, 86_400].map((value) => ({ value, label: formatDuration(value) }));

/** Without a token, the user brings the credentials and says who holds them. */
const props = defineProps<{ token?: string; holder?: string }>();
const acting = useActing();
const signed = useRouteText('presentation');

const form = ref<{ as: string; text: string; files: FileHandle[]; audience: string; nonce: string; seconds: number }>();
function open(): void {
  const as = props.holder ?? (acting.identities.find(({ method }) => method === 'key') ?? acting.identity)?.did ?? '';
  form.value = { as, text: props.token ?? '', files: [], audience: '', nonce: '', seconds: 3600 };
}

const present = useAction(async (call) => {
  if (!form.value) return;
  const { text, files, nonce, ...rest } = form.value;
  const credentials = [...(text.trim() ? [text] : []), ...files];
  const job = await review(
    await call('credentials.present', { ...rest, credentials, nonce: nonce.trim() || undefined }),
  );
  if (!job) return;
  form.value = undefined;
  signed.value = job.id;
});
</script>

<template>
  <UiButton :icon="Send" @click="open">{{ token ? 'Present' : 'Present a file' }}</UiButton>
  <FormDialog
    v-if="form"
    title="Present"
    description="The holder signs the credentials for one verifier."
    submit="Review"
    :action="present"
    @close="form = undefined"
  >
    <template v-if="!token">
      <SelectField
        v-model="form.as"
        label="Holder"
        :options="acting.identities.map(({ did, name }) => ({ value: did, label: name }))"
        required
      />
      <FileDrop v-model:files="form.files" label="Choose files" multiple>
        <TextField v-model="form.text" label="Credentials" :rows="3" mono :required="form.files.length === 0" />
      </FileDrop>
    </template>
    <TextField
      v-model="form.audience"
      label="Audience"
      placeholder="https://employer.example"
      hint="The verifier that it is for."
      required
    />
    <div class="fields">
      <TextField v-model="form.nonce" label="Nonce" hint="If the verifier gave one." />
      <SelectField v-model="form.seconds" label="It lasts" :options="LIFETIMES" />
    </div>
  </FormDialog>
</template>
