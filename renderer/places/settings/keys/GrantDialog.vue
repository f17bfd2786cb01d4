<script setup lang="ts">
import { saveFile, useAction } from '@renderer/api';
import { review } from '@renderer/review';
import { toast } from '@renderer/stores/notices';
import { FileDrop, FormDialog, TextField } from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import { ref, shallowRef } from 'vue';

const props = defineProps<{ did: string }>();
const emit = defineEmits<{ close: [] }>();
const card = shallowRef<FileHandle>();
const reason = ref('');

const grant = useAction(async (call) => {
  if (!card.value) return;
  if (!(await review(await call('handover.grant', { as: props.did, card: card.value, reason: reason.value })))) return;
  const file = await call('handover.file', { as: props.did });
  if (file && (await saveFile(file))) toast(`Saved ${file.name}. Give it to your successor.`);
  emit('close');
});
</script>

<template>
  <FormDialog title="Hand over to a successor" submit="Review" :action="grant" :disabled="!card" @close="emit('close')">
    <ol>
      <li>Your successor chooses “Succeed a key holder” on their own computer, and sends you their card.</li>
      <li>You add its keys here, and get a file with the status lists, the register and the invitations.</li>
      <li>With that file, your successor ends your keys.</li>
    </ol>
    <FileDrop v-model:file="card" label="Choose the successor’s card" />
    <TextField v-model="reason" label="Why" hint="For the journal." maxlength="2000" />
  </FormDialog>
</template>
