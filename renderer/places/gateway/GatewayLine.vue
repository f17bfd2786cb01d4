<script setup lang="ts">
import { Play } from '@lucide/vue';
import { useAction, useQuery } from '@renderer/api';
import { useActing } from '@renderer/stores/acting';
import { ErrorNote, IdText, PlainText, StatusBadge, UiButton } from '@renderer/ui';

/** Which gateway a screen manages, and whether wallets can reach it. */
const acting = useActing();
const status = useQuery('gateway.status', {});
const service = useQuery('issuance.service', {}, { pollMs: 10_000 });
const start = useAction((call) => call('gateway.start', { as: acting.name }));
</script>

<template>
  <p v-if="status.data?.remote?.needsToken" class="row line">
    <StatusBadge tone="warn" word="Needs its token" />
    <UiButton to="/gateway" compact><PlainText :text="`Connect to ${status.data.remote.url} again`" /></UiButton>
  </p>
  <p v-else-if="service.data?.running && service.data.url" class="row line">
    <StatusBadge :tone="service.error ? 'neutral' : 'good'" :word="service.error ? 'Not answering' : 'Serving'" />
    <IdText :value="service.data.url" what="gateway’s address" />
    <PlainText v-if="service.data.identity" class="muted" :text="`as ${service.data.identity.name}`" />
  </p>
  <p v-else-if="service.data" class="row line">
    <StatusBadge tone="neutral" word="The gateway is stopped" />
    <UiButton v-if="!service.data.remote" :icon="Play" compact :action="start">
      <PlainText :text="acting.name ? `Start it as ${acting.name}` : 'Start it'" />
    </UiButton>
  </p>
  <ErrorNote :error="start.error" />
</template>

<style scoped>
.line {
  margin-top: 8px;
}
</style>
