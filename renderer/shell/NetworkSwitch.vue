<script setup lang="ts">
import { FlaskConical, Globe } from '@lucide/vue';
import { plural } from '@shared/text';
import { ref } from 'vue';
import { useAction, useQuery } from '../api';
import { kindOf } from '../format/networks';
import { useSystem } from '../stores/system';
import { ErrorNote, PlainText, QueryView, UiButton, UiDialog, UiTag } from '../ui';

const system = useSystem();
const isOpen = ref(false);
const networks = useQuery('networks.list', () => (isOpen.value ? {} : undefined));

const select = useAction(async (call, network: string) => {
  if (network !== system.network?.name) await call('networks.select', { network });
  isOpen.value = false;
});
</script>

<template>
  <UiButton
    v-if="system.network"
    class="network"
    variant="quiet"
    aria-haspopup="dialog"
    :icon="system.network.kind === 'sandbox' ? FlaskConical : Globe"
    @click="isOpen = true"
  >
    <span class="visually-hidden">Network:</span>
    <PlainText class="truncate" :text="system.network.name" :title="system.network.baseUrl" />
  </UiButton>
  <UiDialog v-model:open="isOpen" title="Switch network" description="Open forms and reviews are discarded.">
    <QueryView v-slot="{ data }" :query="networks">
      <ul class="plain-list">
        <li v-for="network in data" :key="network.name">
          <UiButton class="choice" variant="quiet" :aria-current="network.inUse" @click="select.run(network.name)">
            <PlainText class="name truncate" :text="network.name" />
            <UiTag v-if="network.inUse">in use</UiTag>
            <UiTag v-if="network.identities > 0">{{ plural(network.identities, 'identity', 'identities') }}</UiTag>
            <span class="kind truncate">{{ kindOf(network) }}</span>
          </UiButton>
        </li>
      </ul>
    </QueryView>
    <ErrorNote :error="select.error" />
    <template #actions><UiButton to="/settings/networks" @click="isOpen = false">Manage networks</UiButton></template>
  </UiDialog>
</template>

<style scoped>
.button.network {
  max-width: 180px;
  color: var(--text);
  font-weight: 600;
}
.choice {
  width: 100%;
}
.name {
  color: var(--text);
}
.kind {
  margin-left: auto;
  font-weight: 400;
}
</style>
