<script setup lang="ts">
import { useAction } from '@renderer/api';
import { toast } from '@renderer/stores/notices';
import { FormDialog, SelectField, TextField } from '@renderer/ui';
import type { Identity, KeyAlgorithm } from '@shared/identity';
import { ref } from 'vue';
import KeyPlaceField from './KeyPlaceField.vue';
import { ALGORITHMS, METHODS } from './words';

const emit = defineEmits<{ close: [added?: Identity] }>();
const name = ref('');
const method = ref<Identity['method']>('ebsi');
const algorithm = ref<KeyAlgorithm>('ES256');
const pkcs11 = ref<string>();

const create = useAction(async (call) => {
  const identity = await call('identities.create', {
    name: name.value,
    method: method.value,
    algorithm: algorithm.value,
    pkcs11: pkcs11.value,
  });
  toast(`Created ${identity.name}`);
  emit('close', identity);
});
</script>

<template>
  <FormDialog
    title="Create an identity"
    description="A DID and its keys are made on this computer or its token. Nothing is sent to the network."
    submit="Create"
    :action="create"
    @close="emit('close')"
  >
    <TextField v-model="name" label="Name" hint="For use in this workspace, and on its card." required autofocus />
    <SelectField v-model="method" label="It stands for" :options="METHODS" />
    <SelectField v-model="algorithm" label="Signing key" :options="ALGORITHMS" />
    <KeyPlaceField v-model="pkcs11" label="Keep its keys" offer-existing />
  </FormDialog>
</template>
