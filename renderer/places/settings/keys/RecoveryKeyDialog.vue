<script setup lang="ts">
import { saveFile, useAction } from '@renderer/api';
import { review } from '@renderer/review';
import { FormDialog } from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import { ref, watch } from 'vue';
import NewPassphrase from './NewPassphrase.vue';

const props = defineProps<{ did: string }>();
const emit = defineEmits<{ close: [] }>();
const passphrase = ref('');
let saved: FileHandle | undefined;
watch(passphrase, () => (saved = undefined));

const make = useAction(async (call) => {
  const request = { as: props.did, passphrase: passphrase.value };
  const file = saved ?? (await call('handover.makeRecoveryKey', request));
  if (!saved && !(await saveFile(file))) return;
  saved = file;
  if (await review(await call('handover.addRecoveryKey', { ...request, file }))) emit('close');
});
</script>

<template>
  <FormDialog
    title="Make a recovery key"
    description="A control key in an encrypted file, for the day when this computer or its token is lost. Move the file to a drive in a safe, and keep its passphrase elsewhere."
    submit="Save it, then review"
    :action="make"
    :disabled="!passphrase"
    @close="emit('close')"
  >
    <NewPassphrase v-model="passphrase" label="Passphrase for this key" autofocus />
  </FormDialog>
</template>
