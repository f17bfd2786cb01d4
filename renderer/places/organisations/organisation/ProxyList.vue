<script setup lang="ts">
import { EmptyState, IdText, TimeText, UiCard, UiFact, UiNotice } from '@renderer/ui';
import type { ProxySummary } from '@shared/registry';

defineProps<{ proxies: ProxySummary[] }>();
</script>

<template>
  <UiCard v-if="proxies.length === 0">
    <EmptyState title="No proxy">
      A proxy lets the registry serve an issuer’s status lists, so that the issuer does not learn who is checking.
    </EmptyState>
  </UiCard>
  <UiCard v-for="proxy in proxies" :key="proxy.proxyId">
    <UiNotice
      v-if="proxy.failure"
      tone="warn"
      title="Its test list could not be read at the last sync"
      :text="proxy.failure"
    />
    <dl class="facts">
      <UiFact label="Address"><IdText :value="proxy.prefix" what="address" /></UiFact>
      <UiFact label="Test list" class="mono" :text="proxy.testSuffix" />
      <UiFact label="Headers" :text="proxy.headerNames.join(', ') || 'None'" />
      <UiFact label="Proxy id"><IdText :value="proxy.proxyId" what="proxy id" /></UiFact>
      <UiFact label="Last seen"><TimeText :time="proxy.lastSeen" /></UiFact>
    </dl>
  </UiCard>
</template>
