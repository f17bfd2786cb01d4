<script setup lang="ts">
import { useAction } from '@renderer/api';
import { FormDialog, TextField } from '@renderer/ui';
import type { Identity } from '@shared/identity';
import { ref } from 'vue';

const props = defineProps<{ identity: Identity }>();
const emit = defineEmits<{ close: [] }>();
const name = ref(props.identity.name);

const rename = useAction(async (call) => {
  await call('identities.rename', { name: props.identity.did, to: name.value });
  emit('close');
});
</script>

<template>
  <FormDialog
    title="Rename"
    description="The DID and the keys stay."
    submit="Rename"
    :action="rename"
    @close="emit('close')"
  >
    <TextField v-model="name" label="Name" required autofocus />
  </FormDialog>
</template>
