<script setup lang="ts">
import { Anchor } from '@lucide/vue';
import { useActing } from '@renderer/stores/acting';

import { ActionStatus, UiButton } from '@renderer/ui';
import { useSigning } from './signing';

const acting = useActing();
const anchor = useSigning(async (call, as) => (await call('timestamps.anchorJournal', { as })).review);
</script>

<template>
  <UiButton :icon="Anchor" :busy="anchor.pending" :disabled="!acting.name" @click="anchor.run()"
    >Anchor the journal</UiButton
  >
  <ActionStatus :action="anchor" />
</template>
