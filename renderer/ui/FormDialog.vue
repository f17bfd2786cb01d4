<script setup lang="ts">
import type { ActionState } from '../api';
import ActionStatus from './ActionStatus.vue';
import UiButton from './UiButton.vue';
import UiDialog from './UiDialog.vue';

/** A dialog with one form and one action. Mount it with `v-if`, so that what was typed goes when it closes. */
defineProps<{
  title: string;
  description?: string;
  action: ActionState & { run(): unknown };
  submit: string;
  danger?: boolean;
  disabled?: boolean;
  wide?: boolean;
}>();
const emit = defineEmits<{ close: [] }>();
</script>

<template>
  <UiDialog open :title :description :wide @update:open="emit('close')" @submit="disabled || action.run()">
    <slot />
    <ActionStatus :action />
    <template #actions>
      <UiButton @click="emit('close')">Cancel</UiButton>
      <slot name="actions" />
      <UiButton type="submit" :variant="danger ? 'danger' : 'primary'" :busy="action.pending" :disabled>
        {{ submit }}
      </UiButton>
    </template>
  </UiDialog>
</template>
