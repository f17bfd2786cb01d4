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
  file: FileHandle | ((call: Caller) => Promise<FileHandle>);
}>();
const emit = defineEmits<{ saved: [] }>();

const save = useAction(async (call) => {
  const file = typeof props.file === 'function' ? await props.file(call) : props.file;
  if (!(await saveFile(file))) return;
  toast(`Saved ${file.name}`);
  emit('saved');
});
</script>

<template>
  <UiButton :icon="Download" v-bind="$attrs" :busy="save.pending" @click="save.run()"><slot>Save</slot></UiButton>
  <ActionStatus :action="save" />
</template>
