<script setup lang="ts">
import { Play } from '@lucide/vue';
import { useAction } from '@renderer/api';
import { useActing } from '@renderer/stores/acting';
import { ErrorNote, IdText, PlainText, StatusBadge, UiButton, UiNotice } from '@renderer/ui';
import type { IssuerService } from '@shared/issuance';

defineProps<{ service: IssuerService }>();
const acting = useActing();
const start = useAction((call) => call('gateway.start', { as: acting.name }));
</script>

<template>
  <p v-if="service.running && service.url" class="row">
    <StatusBadge tone="good">Serving</StatusBadge>
    <IdText :value="service.url" what="issuer’s address" />
    <PlainText
      class="muted"
      :text="service.identity ? `as ${service.identity.name}` : 'without an identity of its own'"
    />
  </p>
  <UiNotice v-else tone="neutral" title="The gateway is not running">
    Wallets cannot ask or collect until it is.
    <template v-if="!service.remote && acting.name" #actions>
      <UiButton :icon="Play" :busy="start.pending" @click="start.run()"
        ><PlainText :text="`Start it as ${acting.name}`"
      /></UiButton>
    </template>
  </UiNotice>
  <ErrorNote :error="start.error" />
</template>
