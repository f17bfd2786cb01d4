<script setup lang="ts">
import type { FileHandle } from '@shared/api/operation';
import { TrustdeskError } from '@shared/errors/index';
import { computed, ref } from 'vue';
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
  /** What is in use. Its name is shown in place of the hint, unless `chosen` gives other words. */
  file?: FileHandle;
  files?: FileHandle[];
  chosen?: string;
}>();
const emit = defineEmits<{ 'update:file': [file: FileHandle]; 'update:files': [files: FileHandle[]] }>();

const inUse = computed(() => props.chosen ?? props.file?.name ?? props.files?.map(({ name }) => name).join(', '));
const isOver = ref(false);
const staging = useStaging((files) => {
  emit('update:file', files[0]);
  emit('update:files', files);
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
    class="drop stack surface"
    :class="{ over: isOver }"
    @dragover.prevent="isOver = true"
    @dragleave="isOver = false"
    @drop="onDrop"
  >
    <slot />
    <div class="row">
      <FilePicker :label :accept :multiple :busy="staging.pending" @pick="staging.run" />
      <FilePicker v-if="folder" label="Open a folder" folder @pick="staging.run" />
      <strong v-if="inUse"><PlainText :text="inUse" /></strong>
      <span v-else class="muted">or drop {{ multiple ? 'them' : 'it' }} here</span>
    </div>
    <ActionStatus :action="staging" />
  </div>
</template>

<style scoped>
.drop {
  padding: 16px;
  border: 1px dashed var(--border-control);
}
.drop.over {
  border-color: var(--accent);
  background: var(--accent-soft);
}
</style>
