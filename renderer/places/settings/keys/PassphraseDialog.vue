<script setup lang="ts">
import { useAction } from '@renderer/api';
import { toast } from '@renderer/stores/notices';
import { FormDialog, TextField } from '@renderer/ui';
import { ref } from 'vue';
import NewPassphrase from './NewPassphrase.vue';

const emit = defineEmits<{ close: [] }>();
const current = ref('');
const next = ref('');

const change = useAction(async (call) => {
  await call('identities.changePassphrase', { current: current.value, next: next.value });
  toast('The passphrase is changed');
  emit('close');
});
</script>

<template>
  <FormDialog
    title="Change the vault’s passphrase"
    description="Backups keep the passphrases that they were made with."
    submit="Change"
    :action="change"
    :disabled="!current || !next"
    @close="emit('close')"
  >
    <TextField v-model="current" label="Present passphrase" type="password" autofocus />
    <NewPassphrase v-model="next" label="New passphrase" />
  </FormDialog>
</template>
