<script setup lang="ts">
import { useAction } from '@renderer/api';
import { ActionStatus, OpenFileButton, PlainText, TextField, UiButton } from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import type { SnapshotInfo } from '@shared/registry';

defineProps<{ label: string; hint: string }>();
const day = defineModel<string>('day', { required: true });
const time = defineModel<string>('time', { required: true });
const snapshot = defineModel<SnapshotInfo>('snapshot');

const open = useAction(async (call, file: FileHandle) => {
  snapshot.value = await call('audit.openSnapshot', { file });
});
</script>

<template>
  <fieldset class="stack tight">
    <legend>{{ label }}</legend>
    <div class="fields">
      <TextField v-model="day" label="Date" type="date" min="1970-01-01" max="9999-12-31" :hint />
      <TextField v-model="time" label="Time (UTC)" type="time" step="1" hint="Empty: the end of the day." />
    </div>
    <div class="row">
      <template v-if="snapshot">
        <PlainText class="truncate" :text="snapshot.fileName" />
        <UiButton compact @click="snapshot = undefined">Remove</UiButton>
      </template>
      <OpenFileButton v-else label="Use a snapshot file" :busy="open.pending" @file="open.run" />
    </div>
    <p v-if="snapshot" class="muted small"><PlainText :text="snapshot.provenance" /></p>
    <ActionStatus :action="open" />
  </fieldset>
</template>

<style scoped>
fieldset {
  min-width: 0;
  margin: 0;
  padding: 0;
  border: 0;
}
legend {
  margin-bottom: 4px;
  padding: 0;
  font-weight: 600;
}
</style>
