<script setup lang="ts">
import { onBeforeUnmount, onMounted, useTemplateRef } from 'vue';

const emit = defineEmits<{ dismiss: [] }>();
const dialog = useTemplateRef('dialog');

// The browser's own modal traps the focus, makes the rest inert, and gives the focus back on closing.
onMounted(() => dialog.value?.showModal());
onBeforeUnmount(() => dialog.value?.close());

function onCancel(event: Event): void {
  // A file picker that is closed unused sends `cancel` too.
  if (event.target !== dialog.value) return;
  event.preventDefault();
  emit('dismiss');
}
</script>

<template>
  <dialog ref="dialog" class="modal" @cancel="onCancel" @close="dialog && emit('dismiss')"><slot /></dialog>
</template>

<style>
.modal {
  container: page / inline-size;
  max-width: calc(100vw - 24px);
  max-height: calc(100vh - 32px);
  padding: 0;
  border: var(--hairline);
  border-radius: 10px;
  background: var(--surface);
  box-shadow: var(--shadow);
  color: var(--text);
  white-space: normal;
  scroll-padding-bottom: 64px;
}
.modal::backdrop {
  background: var(--backdrop);
}
</style>
