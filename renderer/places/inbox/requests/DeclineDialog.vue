<script setup lang="ts">
import { useAction } from '@renderer/api';
import { toast } from '@renderer/stores/notices';
import { FormDialog, TextField } from '@renderer/ui';
import { ref } from 'vue';

const { id } = defineProps<{ id: string }>();
const emit = defineEmits<{ close: [] }>();

const reason = ref('');
const decline = useAction(async (call) => {
  await call('issuance.decline', { id, reason: reason.value });
  toast('Declined the request');
  emit('close');
});
</script>

<template>
  <FormDialog title="Decline the request" submit="Decline" danger :action="decline" @close="emit('close')">
    <TextField v-model="reason" label="Reason" hint="The applicant is told this, and can ask again." maxlength="500" />
  </FormDialog>
</template>
