<script setup lang="ts">
import { call, useAction, useQuery } from '@renderer/api';
import { FormDialog, TextField } from '@renderer/ui';
import { ref } from 'vue';

const emit = defineEmits<{ settle: [isOpen: boolean] }>();
const status = useQuery('identities.status', {}, { live: false });
const passphrase = ref('');

// The plain `call`: the one that an action is given would answer a refusal by opening this dialog.
const unlock = useAction(async () => {
  await call('identities.unlock', { passphrase: passphrase.value || undefined });
  emit('settle', true);
});
</script>

<template>
  <FormDialog
    v-if="status.data || status.error"
    title="Unlock the keys"
    submit="Unlock"
    :action="unlock"
    @close="emit('settle', false)"
  >
    <p v-if="status.data?.vault === 'absent'">
      This workspace has no vault, so its lock has no passphrase. Make a vault under Keys to give it one.
    </p>
    <TextField v-else v-model="passphrase" label="Passphrase" type="password" required autofocus />
  </FormDialog>
</template>
