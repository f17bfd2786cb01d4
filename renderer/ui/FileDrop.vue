<script setup lang="ts">
import type { FileHandle } from '@shared/api/operation';
import { TrustdeskError } from '@shared/errors/index';
import { ref } from 'vue';
import ActionStatus from './ActionStatus.vue';
import { droppedFiles } from './dropped-files';
import FilePicker from './FilePicker.vue';
import PlainText from './PlainText.vue';
import { useStaging } from './use-staging';

const props = defineProps<{
  /** The button's text, such as "Choose an invitation". */
  label: string;
  accept?: string;
  multiple?: boolean;
  folder?: boolean;
  /** The name of the file in use, shown in place of the hint. */
  chosen?: string;
}>();
const emit = defineEmits<{ file: [file: FileHandle]; files: [files: FileHandle[]] }>();

const isOver = ref(false);
const staging = useStaging((files) => {
  emit('file', files[0]);
  emit('files', files);
});

function onDrop(event: DragEvent): void {
  isOver.value = false;
  const transfer = event.dataTransfer;
  if (!transfer?.types.includes('Files')) return;
  event.preventDefault();
  void staging.run(async () => {
    const files = await droppedFiles(transfer);
    if (files.length <= 1 || props.multiple) return files;
    throw new TrustdeskError('INVALID_INPUT', 'Several files were dropped.', { remedy: 'Drop one file.' });
  });
}
</script>

<template>
  <div
    class="drop stack"
    :class="{ over: isOver }"
    @dragover.prevent="isOver = true"
    @dragleave="isOver = false"
    @drop="onDrop"
  >
    <slot />
    <div class="row">
      <FilePicker :label :accept :multiple :busy="staging.pending" @pick="staging.run" />
      <FilePicker v-if="folder" label="Open a folder" folder @pick="staging.run" />
      <strong v-if="chosen"><PlainText :text="chosen" /></strong>
      <span v-else class="muted">or drop {{ multiple ? 'them' : 'it' }} here</span>
    </div>
    <ActionStatus :action="staging" />
  </div>
</template>

<style scoped>
.drop {
  padding: 16px;
  border: 1px dashed var(--border-control);
  border-radius: 8px;
  background: var(--surface);
}
.drop.over {
  border-color: var(--accent);
  background: var(--accent-soft);
}
</style>
