<script setup lang="ts">
import type { FileHandle } from '@shared/api/operation';
import type { Action } from '../api';
import ErrorNote from './ErrorNote.vue';
import FilePicker from './FilePicker.vue';
import { useStaging } from './use-staging';

/** The file goes to the action, or else to whoever listens. */
const { action } = defineProps<{
  label: string;
  accept?: string;
  busy?: boolean;
  action?: Action<[FileHandle], unknown>;
}>();
const emit = defineEmits<{ file: [file: FileHandle] }>();
const staging = useStaging(([file]) => (action ? action.run(file) : emit('file', file)));
</script>

<template>
  <FilePicker :label :accept :busy="busy || action?.pending || staging.pending" @pick="staging.run" />
  <ErrorNote :error="staging.error" />
</template>
