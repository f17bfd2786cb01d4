<script setup lang="ts">
import { call, useAction, useQuery } from '@renderer/api';
import { FormDialog, UiNotice } from '@renderer/ui';
import { ref } from 'vue';
import NewPassphrase from './NewPassphrase.vue';

const emit = defineEmits<{ settle: [isOpen: boolean] }>();
const status = useQuery('identities.status', {}, { live: false });
const passphrase = ref('');

const create = useAction(async () => {
  await call('identities.createVault', { passphrase: passphrase.value });
  emit('settle', true);
});
</script>

<template>
  <FormDialog
    title="Make a vault"
    submit="Make the vault"
    :action="create"
    :disabled="!passphrase"
    @close="emit('settle', false)"
  >
    <p v-if="status.data?.keychain === 'available'">
      Keys stay in the system keychain. The vault’s passphrase locks this console, and holds new keys if the keychain
      fails.
    </p>
    <UiNotice v-else-if="status.data" title="There is no system keychain to hold keys">
      They are kept in a vault instead, encrypted with a passphrase of your choice.
    </UiNotice>
    <NewPassphrase v-model="passphrase" label="Passphrase" autofocus />
  </FormDialog>
</template>
