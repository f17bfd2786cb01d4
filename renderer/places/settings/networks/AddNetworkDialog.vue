<script setup lang="ts">
import { useAction } from '@renderer/api';
import { toast } from '@renderer/stores/notices';
import { CheckField, FormDialog, SelectField, TextField } from '@renderer/ui';
import type { Generation } from '@shared/network';
import { reactive, ref } from 'vue';

const GENERATIONS = {
  detect: 'Ask the server',
  core: 'Core API v1',
  current: 'Legacy (Trusted Issuers Registry v5)',
  older: 'Older legacy (Trusted Issuers Registry v4)',
};

const emit = defineEmits<{ added: [name: string]; close: [] }>();

const profile = reactive({ name: '', baseUrl: '', production: false });
const generation = ref<Generation | 'detect'>('detect');

const add = useAction(async (call) => {
  const chosen = generation.value === 'detect' ? undefined : generation.value;
  const { name } = await call('networks.add', { ...profile, generation: chosen });
  toast(`Added ${name}`);
  emit('added', name);
  emit('close');
});
</script>

<template>
  <FormDialog title="Add a network" submit="Add the network" :action="add" @close="emit('close')">
    <TextField
      v-model="profile.name"
      label="Name"
      hint="Letters, digits, hyphens and underscores."
      required
      autofocus
    />
    <TextField v-model="profile.baseUrl" label="Base URL" placeholder="https://" mono required />
    <SelectField v-model="generation" label="API versions" :options="GENERATIONS" />
    <CheckField
      v-model="profile.production"
      label="This is a production network"
      hint="Every screen and every review then says so."
    />
  </FormDialog>
</template>
