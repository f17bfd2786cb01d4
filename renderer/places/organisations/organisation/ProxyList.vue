<script setup lang="ts">
import { EmptyState, IdText, PlainText, TimeText, UiCard, UiNotice } from '@renderer/ui';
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
    <UiNotice v-if="proxy.failure" tone="warn" title="Its test list could not be read at the last sync">
      <PlainText :text="proxy.failure" />
    </UiNotice>
    <dl class="facts">
      <dt>Address</dt>
      <dd><IdText :value="proxy.prefix" what="address" /></dd>
      <dt>Test list</dt>
      <dd><PlainText class="mono" :text="proxy.testSuffix" /></dd>
      <dt>Headers</dt>
      <dd><PlainText :text="proxy.headerNames.join(', ') || 'None'" /></dd>
      <dt>Proxy id</dt>
      <dd><IdText :value="proxy.proxyId" what="proxy id" /></dd>
      <dt>Last seen</dt>
      <dd><TimeText :time="proxy.lastSeen" /></dd>
    </dl>
  </UiCard>
</template>
