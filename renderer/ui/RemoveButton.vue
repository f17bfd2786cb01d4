<script setup lang="ts">
import { ref } from 'vue';
import { useAction, type Caller } from '../api';
import { toast } from '../stores/notices';
import FormDialog from './FormDialog.vue';
import PlainText from './PlainText.vue';
import UiButton from './UiButton.vue';

/** Removes something from this workspace or its gateway, once the user has read the effect, which is the slot. */
const props = defineProps<{ noun: string; name: string; label?: string; work: (call: Caller) => Promise<unknown> }>();

const isAsking = ref(false);
const remove = useAction(async (call) => {
  await props.work(call);
  toast(`Removed the ${props.noun}`);
  isAsking.value = false;
});
</script>

<template>
  <UiButton compact @click="isAsking = true">{{ label ?? 'Remove' }}</UiButton>
  <FormDialog
    v-if="isAsking"
    :title="`Remove this ${noun}?`"
    :submit="`Remove the ${noun}`"
    :action="remove"
    danger
    @close="isAsking = false"
  >
    <strong><PlainText :text="name" /></strong>
    <p><slot /></p>
  </FormDialog>
</template>
