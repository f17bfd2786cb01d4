<script setup lang="ts">
import { useAction } from '@renderer/api';
import { useViewpoint } from '@renderer/stores/viewpoint';
import { ErrorNote, TextField, UiButton, UiDialog } from '@renderer/ui';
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
  <UiDialog
    open
    title="Name and note"
    description="Both stay in this workspace. Nothing is written to the ledger."
    @update:open="emit('close')"
    @submit="save.run()"
  >
    <TextField
      v-model="name"
      label="Name"
      maxlength="200"
      hint="Shown wherever this DID appears. Leave it empty for none."
    />
    <TextField v-model="note" label="Note" :rows="5" maxlength="10000" />
    <ErrorNote :error="save.error" />
    <template #actions>
      <UiButton @click="emit('close')">Cancel</UiButton>
      <UiButton variant="primary" type="submit" :busy="save.pending">Save</UiButton>
    </template>
  </UiDialog>
</template>
