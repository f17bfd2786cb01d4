<script setup lang="ts">
import { call, useAction, useQuery } from '@renderer/api';
import { FormDialog, PlainText, TextField } from '@renderer/ui';
import { ref } from 'vue';

const emit = defineEmits<{ settle: [isOpen: boolean] }>();
const token = useQuery('tokens.awaited', {}, { live: false });
const pin = ref('');

const unlock = useAction(async () => {
  const typed = pin.value;
  // A second press of Enter must not spend another of the token's few tries.
  pin.value = '';
  if (token.data) await call('tokens.unlock', { uri: token.data.uri, pin: typed });
  emit('settle', true);
});
</script>

<template>
  <FormDialog
    v-if="token.data !== undefined || token.error"
    title="Unlock the token"
    submit="Unlock"
    :action="unlock"
    :disabled="!pin"
    @close="emit('settle', false)"
  >
    <p v-if="token.data">
      The token <strong><PlainText :text="token.data.label" /></strong> needs its PIN. Trustdesk forgets it when the
      keys lock.
    </p>
    <TextField v-model="pin" label="PIN" type="password" autocomplete="off" autofocus />
  </FormDialog>
</template>
