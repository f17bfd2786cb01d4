<script setup lang="ts">
import { ref, watch } from 'vue';
import { useAction, type Caller } from '../api';
import FormDialog from './FormDialog.vue';
import UiButton from './UiButton.vue';

/** Asks before it does work that cannot be undone. The slot is the dialog's content. */
const props = defineProps<{
  label: string;
  title: string;
  description?: string;
  submit: string;
  compact?: boolean;
  work: (call: Caller) => Promise<unknown>;
}>();

const isAsking = ref(false);
const action = useAction(async (call) => {
  await props.work(call);
  isAsking.value = false;
});
watch(isAsking, () => action.error && action.reset());
</script>

<template>
  <UiButton :compact @click="isAsking = true">{{ label }}</UiButton>
  <FormDialog v-if="isAsking" :title :description :submit :action danger @close="isAsking = false"><slot /></FormDialog>
</template>
