<script setup lang="ts">
import { saveFile, useAction, type Caller } from '@renderer/api';
import { useActing } from '@renderer/stores/acting';
import { toast } from '@renderer/stores/notices';
import { CheckField, FormDialog, SelectField } from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import type { ReportFormat } from '@shared/audit';
import { ref } from 'vue';
import { anchorFile } from './evidence/signing';

const FORMATS = { html: 'A printable page', csv: 'CSV', json: 'JSON' };

const props = defineProps<{
  title: string;
  description: string;
  make: (call: Caller, chosen: { as?: string; format: ReportFormat }) => Promise<FileHandle | FileHandle[]>;
  hasFormats?: boolean;
  maySign?: boolean;
  /** Offers to anchor the file on the ledger, as this kind of thing. */
  anchorAs?: 'snapshot' | 'report';
}>();
const emit = defineEmits<{ close: [] }>();
const acting = useActing();

const format = ref<ReportFormat>('html');
const signer = ref('');
const anchors = ref(false);

const save = useAction(async (call) => {
  const files = [await props.make(call, { as: signer.value || undefined, format: format.value })].flat();
  // Saving comes first: an anchor is of no use without the very bytes.
  for (const file of files) if (!(await saveFile(file))) return;
  toast(`Saved ${files.map(({ name }) => name).join(' and ')}`);
  if (anchors.value && props.anchorAs && acting.name && files[0])
    await anchorFile(call, acting.name, props.anchorAs, files[0]);
  emit('close');
});
</script>

<template>
  <FormDialog :title :description :action="save" :submit="signer ? 'Sign and save' : 'Save'" @close="emit('close')">
    <SelectField v-if="hasFormats" v-model="format" label="Format" :options="FORMATS" />
    <SelectField
      v-if="maySign && acting.name"
      v-model="signer"
      label="Sign as"
      :options="[{ value: '', label: 'Nobody' }, ...acting.identities.map(({ name }) => name)]"
      hint="A signature tells readers who vouches for the file."
    />
    <CheckField
      v-if="anchorAs && acting.name"
      v-model="anchors"
      :label="`Then anchor it on the ledger, as ${acting.name}`"
      hint="Whoever holds the file can then see since when it has existed."
    />
  </FormDialog>
</template>
