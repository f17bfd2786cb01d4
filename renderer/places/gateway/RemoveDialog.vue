<script setup lang="ts">
import { useAction } from '@renderer/api';
import type { Caller } from '@renderer/api/client';
import { toast } from '@renderer/stores/notices';
import { ErrorNote, PlainText, UiButton, UiDialog } from '@renderer/ui';

const props = defineProps<{ noun: string; name: string; effect: string; work: (call: Caller) => Promise<unknown> }>();
const emit = defineEmits<{ close: [] }>();

const remove = useAction(async (call) => {
  await props.work(call);
  toast(`Removed the ${props.noun}`);
  emit('close');
});
</script>

<template>
  <UiDialog open :title="`Remove this ${noun}?`" @update:open="emit('close')" @submit="remove.run()">
    <PlainText class="mono" :text="name" />
    <p>{{ effect }}</p>
    <ErrorNote :error="remove.error" />
    <template #actions>
      <UiButton autofocus @click="emit('close')">Cancel</UiButton>
      <UiButton variant="danger" type="submit" :busy="remove.pending">Remove the {{ noun }}</UiButton>
    </template>
  </UiDialog>
</template>
