<script setup lang="ts">
import { useQuery } from '@renderer/api';
import { QueryView, UiPage } from '@renderer/ui';
import LocalGateway from './LocalGateway.vue';
import RemoteGateway from './RemoteGateway.vue';

const status = useQuery('gateway.status', {});
</script>

<template>
  <UiPage
    title="Gateway"
    description="What wallets and applications talk to: it issues credentials, logs people in, and serves the issuers list and status lists."
  >
    <QueryView v-slot="{ data }" :query="status">
      <div class="columns">
        <LocalGateway :status="data" />
        <RemoteGateway :remote="data.remote" />
      </div>
    </QueryView>
  </UiPage>
</template>
