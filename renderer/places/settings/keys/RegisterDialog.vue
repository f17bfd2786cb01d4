<script setup lang="ts">
import { useAction } from '@renderer/api';
import { review } from '@renderer/review';
import { useActing } from '@renderer/stores/acting';
import { FormDialog, SelectField } from '@renderer/ui';
import type { Identity } from '@shared/identity';
import { ref } from 'vue';

const props = defineProps<{ identity: Identity; sponsors: Identity[] }>();
const emit = defineEmits<{ close: [] }>();
const acting = useActing();
const as = ref((props.sponsors.find(({ name }) => name === acting.name) ?? props.sponsors[0])?.name ?? '');

const register = useAction(async (call) => {
  if (await review(await call('dids.register', { name: props.identity.did, as: as.value }))) emit('close');
});
</script>

<template>
  <FormDialog
    title="Register the DID"
    description="Another identity that is registered sends its document. That gives it no say over the DID, and accredits nobody."
    submit="Review"
    :action="register"
    @close="emit('close')"
  >
    <SelectField v-model="as" label="Sent by" :options="sponsors.map(({ name }) => name)" />
  </FormDialog>
</template>
