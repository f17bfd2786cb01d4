<script setup lang="ts">
import { saveFile, useAction } from '@renderer/api';
import { toast } from '@renderer/stores/notices';
import { FormDialog, UiNotice } from '@renderer/ui';
import { ref } from 'vue';
import NewPassphrase from './NewPassphrase.vue';

const emit = defineEmits<{ close: [] }>();
const passphrase = ref('');

const backUp = useAction(async (call) => {
  const { file, ...summary } = await call('backup.create', { passphrase: passphrase.value });
  const notes = [...summary.onTokens, ...summary.notes];
  if (!(await saveFile(file))) return [];
  await call('backup.saved', { file });
  toast(`Saved ${file.name}`);
  if (notes.length === 0) emit('close');
  return notes;
});
</script>

<template>
  <FormDialog
    title="Back up the workspace"
    description="One encrypted file with every network’s data and every private key. Keep it away from this computer."
    submit="Save the backup"
    :action="backUp"
    :disabled="!passphrase"
    @close="emit('close')"
  >
    <NewPassphrase v-model="passphrase" label="Passphrase for this backup" autofocus />
    <UiNotice v-for="note in backUp.result" :key="note" tone="warn" :title="note" role="alert" />
  </FormDialog>
</template>
