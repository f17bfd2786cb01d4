<script setup lang="ts">
import { useAction } from '@renderer/api';
import { review } from '@renderer/review';
import { useActing } from '@renderer/stores/acting';
import { toast } from '@renderer/stores/notices';
import { ActionStatus, UiButton } from '@renderer/ui';

const acting = useActing();
const timestamp = useAction(async (call, as: string) => {
  const proposed = await call('timestamps.stampRegister', { as });
  if (proposed) await review(proposed);
  else toast(`No credential of ${as} lacks a timestamp`);
});
</script>

<template>
  <UiButton v-if="acting.name" :busy="timestamp.pending" @click="timestamp.run(acting.name)"
    >Timestamp the register…</UiButton
  >
  <ActionStatus :action="timestamp" />
</template>
