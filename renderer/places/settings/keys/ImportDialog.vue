<script setup lang="ts">
import { useAction } from '@renderer/api';
import {
  ErrorNote,
  FilePicker,
  FormDialog,
  PlainText,
  SelectField,
  TextField,
  UiButton,
  UiDialog,
  UiNotice,
} from '@renderer/ui';
import { MAX_KEY_FILE_BYTES } from '@shared/api/identities';
import { legacyHookDecode } from '@exodus/bytes/encoding-lite.js';
import { TrustdeskError } from '@shared/errors/index';
import type { Identity } from '@shared/identity';
import { ref, watch } from 'vue';
import KeyPlaceField from './KeyPlaceField.vue';
import { METHODS } from './words';

const emit = defineEmits<{ close: [added?: Identity] }>();
const name = ref('');
const text = ref('');
const password = ref('');
const did = ref('');
const token = ref<string>();
const method = ref<Identity['method']>('ebsi');

// Read here and not staged like other files: staging would leave a plain copy of the key on the disk.
const file = useAction(async (_call, picked: () => File[]) => {
  const [chosen] = picked();
  if (!chosen) return undefined;
  if (chosen.size > MAX_KEY_FILE_BYTES)
    throw new TrustdeskError('KEY_IMPORT_INVALID', `${chosen.name} is too large to be a key file.`);
  const bytes = new Uint8Array(await chosen.arrayBuffer());
  text.value = '';
  return { name: chosen.name, text: legacyHookDecode(bytes) };
});
watch(text, (typed) => typed && file.reset());

const take = useAction(async (call) => {
  const imported = await call('identities.import', {
    name: name.value,
    source: token.value ?? file.result?.text ?? text.value,
    password: password.value || undefined,
    did: did.value.trim() || undefined,
    method: method.value,
  });
  text.value = password.value = '';
  file.reset();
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
    :disabled="!file.result && !text && !token"
    @close="emit('close')"
  >
    <TextField
      v-model="name"
      label="Name"
      hint="The name of an existing identity adds the keys to it."
      required
      autofocus
    />
    <div class="row">
      <FilePicker label="Choose a key file" @pick="file.run" />
      <strong v-if="file.result"><PlainText :text="file.result.name" /></strong>
    </div>
    <ErrorNote :error="file.error" />
    <TextField v-model="text" label="Or paste the key" type="password" mono />
    <KeyPlaceField v-model="token" label="Or use keys that are" none="On no token" />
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
