<script setup lang="ts">
import { saveFile, useAction } from '@renderer/api';
import { toast } from '@renderer/stores/notices';
import { ActionStatus, SelectField, UiButton, UiDialog } from '@renderer/ui';
import type { ReportFormat } from '@shared/audit';
import type { View } from '@shared/registry';
import { ref } from 'vue';
import SignerField from './SignerField.vue';

const FORMATS: { value: ReportFormat; label: string }[] = [
  { value: 'html', label: 'A printable page' },
  { value: 'csv', label: 'CSV' },
  { value: 'json', label: 'JSON' },
];

const { scope } = defineProps<{ scope: View & { root?: string } }>();
const emit = defineEmits<{ close: [] }>();
const format = ref<ReportFormat>('html');
const signer = ref('');

const save = useAction(async (call) => {
  const files = await call('audit.exportRegister', { ...scope, format: format.value, as: signer.value || undefined });
  for (const file of files) if (!(await saveFile(file))) return;
  toast(`Saved ${files.map(({ name }) => name).join(' and ')}`);
  emit('close');
});
</script>

<template>
  <UiDialog
    open
    title="Export the register"
    description="A signature is saved as a second file. Keep the two together."
    @update:open="emit('close')"
    @submit="save.run()"
  >
    <SelectField v-model="format" label="Format" :options="FORMATS" />
    <SignerField v-model="signer" />
    <ActionStatus :action="save" />
    <template #actions>
      <UiButton @click="emit('close')">Cancel</UiButton>
      <UiButton variant="primary" type="submit" :busy="save.pending">{{ signer ? 'Sign and save' : 'Save' }}</UiButton>
    </template>
  </UiDialog>
</template>
