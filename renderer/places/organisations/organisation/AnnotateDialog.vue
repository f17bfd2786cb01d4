<script setup lang="ts">
import { useAction } from '@renderer/api';
import { useViewpoint } from '@renderer/stores/viewpoint';
import { FormDialog, TextField } from '@renderer/ui';
import type { Organisation } from '@shared/registry';
import { ref } from 'vue';

const { organisation } = defineProps<{ organisation: Organisation }>();
const emit = defineEmits<{ close: []; saved: [] }>();
const viewpoint = useViewpoint();

// A self-declared name must not become ours by saving a note.
const name = ref(organisation.nameSource === 'local' ? (organisation.name ?? '') : '');
const note = ref(organisation.note ?? '');

const save = useAction(async (call) => {
  const { did } = organisation;
  await call('registry.annotate', {
    snapshot: viewpoint.snapshot,
    did,
    name: name.value.trim(),
    note: note.value.trim(),
  });
  emit('saved');
  emit('close');
});
</script>

<template>
  <FormDialog
    title="Name and note"
    description="Both stay in this workspace. Nothing is written to the ledger."
    :action="save"
    submit="Save"
    @close="emit('close')"
  >
    <TextField
      v-model="name"
      label="Name"
      maxlength="200"
      hint="Shown wherever this DID appears. Leave it empty for none."
    />
    <TextField v-model="note" label="Note" :rows="5" maxlength="10000" />
  </FormDialog>
</template>
