<script setup lang="ts">
import { useAction } from '@renderer/api';
import { review } from '@renderer/review';
import { useActing } from '@renderer/stores/acting';
import { toast } from '@renderer/stores/notices';
import { FileDrop, FormDialog, SelectField, TextField } from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import { computed, ref, watch } from 'vue';

const DEMO_REGISTRAR = 'support-office';

const emit = defineEmits<{ close: [registeredId?: string] }>();
const acting = useActing();
const chosenSigner = ref<string>();
const signer = computed({
  get: () =>
    chosenSigner.value ??
    acting.identities.find(({ name, origin }) => origin === 'demo' && name === DEMO_REGISTRAR)?.name ??
    acting.name,
  set: (name) => (chosenSigner.value = name),
});
const text = ref('');
const file = ref<FileHandle>();

watch(text, (typed) => typed && (file.value = undefined));
watch(file, (chosen) => chosen && (text.value = ''));

const register = useAction(async (call) => {
  const { id, review: proposed } = await call('schemas.register', {
    as: signer.value ?? '',
    source: file.value ?? text.value,
  });
  if (proposed && !(await review(proposed))) return;
  if (!proposed) toast('The registry holds this schema already');
  emit('close', id);
});
</script>

<template>
  <FormDialog
    title="Register a schema"
    description="A JSON Schema for the whole credential. Its id is the hash of its rules."
    submit="Review"
    :action="register"
    :disabled="!signer || (!file && !text.trim())"
    wide
    @close="emit('close')"
  >
    <FileDrop v-model:file="file" label="Choose a schema" accept=".json">
      <TextField v-model="text" label="Schema" :rows="10" mono />
    </FileDrop>
    <SelectField
      v-model="signer"
      label="Signed by"
      hint="It needs the policy to register schemas, which the Support Office holds."
      :options="acting.identities.map(({ name }) => name)"
    />
  </FormDialog>
</template>
