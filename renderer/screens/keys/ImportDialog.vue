<script setup lang="ts">
import { useAction } from '@renderer/api';
import { FileDrop, FormDialog, SelectField, TextField, UiButton, UiDialog, UiNotice } from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import type { Identity } from '@shared/identity';
import { ref, watch } from 'vue';
import { METHODS } from './words';

const emit = defineEmits<{ close: [added?: Identity] }>();
const name = ref('');
const text = ref('');
const file = ref<FileHandle>();
const password = ref('');
const did = ref('');
const method = ref<Identity['method']>('ebsi');

watch(text, (typed) => typed && (file.value = undefined));
watch(file, (chosen) => chosen && (text.value = ''));

const take = useAction(async (call) => {
  const imported = await call('identities.import', {
    name: name.value,
    source: file.value ?? text.value,
    password: password.value || undefined,
    did: did.value.trim() || undefined,
    method: method.value,
  });
  text.value = password.value = '';
  if (imported.notes.length === 0) emit('close', imported.identity);
  return imported;
});
</script>

<template>
  <UiDialog
    v-if="take.result"
    open
    :title="`Imported ${take.result.identity.name}`"
    @update:open="emit('close', take.result.identity)"
    @submit="emit('close', take.result.identity)"
  >
    <UiNotice v-for="note in take.result.notes" :key="note" :title="note" />
    <template #actions><UiButton type="submit" variant="primary" autofocus>Done</UiButton></template>
  </UiDialog>
  <FormDialog
    v-else
    title="Import keys"
    description="Hex, JWK, PEM, an Ethereum keystore, or the wallet JSON that EBSI’s CLI prints."
    submit="Import"
    :action="take"
    :disabled="!file && !text"
    @close="emit('close')"
  >
    <TextField
      v-model="name"
      label="Name"
      hint="The name of an existing identity adds the keys to it."
      required
      autofocus
    />
    <FileDrop label="Choose a key file" :chosen="file?.name" @file="file = $event">
      <TextField v-model="text" label="Or paste the key" type="password" mono />
    </FileDrop>
    <div class="fields">
      <TextField v-model="password" label="The file’s password" hint="Only if it is encrypted." type="password" />
      <SelectField v-model="method" label="It stands for" :options="METHODS" :disabled="did !== ''" />
    </div>
    <TextField
      v-model="did"
      label="DID"
      hint="Only if neither the file nor the registry says whose the keys are."
      mono
    />
  </FormDialog>
</template>
