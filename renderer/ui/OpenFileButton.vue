<script setup lang="ts">
import type { FileHandle } from '@shared/api/operation';
import ErrorNote from './ErrorNote.vue';
import FilePicker from './FilePicker.vue';
import { useStaging } from './use-staging';

defineProps<{ label: string; accept?: string; busy?: boolean }>();
const emit = defineEmits<{ file: [file: FileHandle] }>();
const staging = useStaging(([file]) => emit('file', file));
</script>

<template>
  <FilePicker :label :accept :busy="busy || staging.pending" @pick="staging.run" />
  <ErrorNote :error="staging.error" />
</template>
