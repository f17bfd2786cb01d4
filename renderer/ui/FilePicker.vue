<script setup lang="ts">
import { FileUp, FolderOpen } from '@lucide/vue';
import { useTemplateRef } from 'vue';
import { pickedFiles } from './dropped-files';
import UiButton from './UiButton.vue';

defineProps<{ label: string; accept?: string; multiple?: boolean; folder?: boolean; busy?: boolean }>();
const emit = defineEmits<{ pick: [read: () => File[]] }>();
const input = useTemplateRef('input');

function onChange(): void {
  emit('pick', () => pickedFiles(input.value?.files ?? null));
  // Otherwise choosing the same file again would go unnoticed.
  if (input.value) input.value.value = '';
}
</script>

<template>
  <UiButton :icon="folder ? FolderOpen : FileUp" :busy @click="input?.click()">{{ label }}</UiButton>
  <input
    ref="input"
    type="file"
    hidden
    :aria-label="label"
    :accept
    :multiple
    :webkitdirectory="folder"
    @change="onChange"
  />
</template>
