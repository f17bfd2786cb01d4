<script setup lang="ts">
import { Download } from '@lucide/vue';
import type { FileHandle } from '@shared/api/operation';
import { saveFile, useAction, type Caller } from '../api';
import { toast } from '../stores/notices';
import ActionStatus from './ActionStatus.vue';
import UiButton from './UiButton.vue';

defineOptions({ inheritAttrs: false });
const props = defineProps<{
  /** The file, or the work that makes it. */
  file: FileHandle | ((call: Caller) => Promise<FileHandle | { file: FileHandle }>);
}>();

const save = useAction(async (call) => {
  const made = typeof props.file === 'function' ? await props.file(call) : props.file;
  const file = 'file' in made ? made.file : made;
  if (await saveFile(file)) toast(`Saved ${file.name}`);
});
</script>

<template>
  <UiButton :icon="Download" v-bind="$attrs" :action="save"><slot>Save</slot></UiButton>
  <ActionStatus :action="save" />
</template>
