<script setup lang="ts">
import { useAction } from '@renderer/api';
import { toast } from '@renderer/stores/notices';
import { ActionStatus, CheckField, FileDrop, FormDialog, TextField, UiButton, UiNotice } from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import { inConsole } from '@shared/console-words';
import { plural } from '@shared/text';
import { computed, ref, watch } from 'vue';
import { useRouter } from 'vue-router';

const emit = defineEmits<{ close: [] }>();
const router = useRouter();
const file = ref<FileHandle>();
const passphrase = ref('');
const replace = ref(false);

const check = useAction(
  async (call) => file.value && call('backup.check', { file: file.value, passphrase: passphrase.value }),
);
const checked = computed(() => check.result);
watch([file, passphrase], check.reset);

const restore = useAction(async (call) => {
  if (!file.value) return;
  const summary = await call('backup.restore', {
    file: file.value,
    passphrase: passphrase.value,
    replace: replace.value,
  });
  for (const note of summary.notes) toast(note, 'warn');
  toast(
    summary.restored === 'keys'
      ? `Put back ${plural(summary.keys, 'lost key')}`
      : `Restored ${plural(summary.identities, 'identity', 'identities')}`,
  );
  // The screen has been made anew by now, so nothing listens to this dialog any more.
  await router.replace('/settings/keys');
});
</script>

<template>
  <FormDialog
    title="Restore a backup"
    description="A workspace without identities of its own becomes the backup’s. Any other only gets back the keys that it has lost."
    submit="Restore"
    :action="restore"
    :disabled="!file || !passphrase"
    @close="emit('close')"
  >
    <FileDrop v-model:file="file" label="Choose a backup" />
    <TextField v-model="passphrase" label="Its passphrase" type="password" />
    <CheckField
      v-model="replace"
      label="Replace this workspace, whatever it holds"
      hint="It is moved into the folder set-aside, and not deleted."
    />
    <UiNotice
      v-if="checked"
      :tone="checked.notes.length > 0 ? 'warn' : 'good'"
      title="The backup is whole"
      role="status"
    >
      It was made on {{ checked.createdAt.slice(0, 10) }}, and holds
      {{ plural(checked.identities, 'identity', 'identities') }} and {{ plural(checked.keys, 'key') }}.
      {{ inConsole(checked.notes.join(' ')) }}
    </UiNotice>
    <ActionStatus :action="check" />
    <template #actions>
      <UiButton :action="check" :disabled="!file || !passphrase">Only check it</UiButton>
    </template>
  </FormDialog>
</template>
