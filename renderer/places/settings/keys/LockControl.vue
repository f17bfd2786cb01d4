<script setup lang="ts">
import { Lock, LockOpen } from '@lucide/vue';
import { useAction, useQuery } from '@renderer/api';
import { announce } from '@renderer/stores/notices';
import { UiButton } from '@renderer/ui';
import { watch } from 'vue';
import { askToOpenKeys } from './unlocking';

const status = useQuery('identities.status', {});
const toggle = useAction(async (call) => (status.data?.locked ? askToOpenKeys('unlock') : call('identities.lock', {})));

watch(
  () => status.data?.locked,
  (locked, before) =>
    before !== undefined && locked !== undefined && announce(`The keys are ${locked ? 'locked' : 'unlocked'}`),
);
</script>

<template>
  <UiButton
    v-if="status.data"
    variant="quiet"
    :icon="status.data.locked ? Lock : LockOpen"
    :label="status.data.locked ? 'Locked: unlock the keys' : 'Unlocked: lock the keys'"
    @click="toggle.run()"
  >
    {{ status.data.locked ? 'Locked' : 'Unlocked' }}
  </UiButton>
</template>
