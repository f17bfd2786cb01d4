<script setup lang="ts">
import { saveFile, useAction } from '@renderer/api';
import { toast } from '@renderer/stores/notices';
import { FormDialog, TextField } from '@renderer/ui';
import type { Identity } from '@shared/identity';
import { ref } from 'vue';
import KeyPlaceField from './KeyPlaceField.vue';

const emit = defineEmits<{ close: [added?: Identity] }>();
const name = ref('');
const did = ref('');
const pkcs11 = ref<string>();

const request = useAction(async (call) => {
  const identity = await call('handover.request', { name: name.value, did: did.value, pkcs11: pkcs11.value });
  const { file } = await call('identities.card', { name: identity.did });
  if (await saveFile(file)) toast(`Saved ${file.name}. Give it to the present holder.`);
  emit('close', identity);
});
</script>

<template>
  <FormDialog
    title="Succeed a key holder"
    description="Step 1 of 3. You get keys of your own for the organisation’s DID, and a card for its present holder. Nothing is sent."
    submit="Make the keys"
    :action="request"
    @close="emit('close')"
  >
    <TextField v-model="did" label="The organisation’s DID" mono required autofocus />
    <TextField v-model="name" label="Name" hint="For use in this workspace." required />
    <KeyPlaceField v-model="pkcs11" label="Keep the keys" />
  </FormDialog>
</template>
