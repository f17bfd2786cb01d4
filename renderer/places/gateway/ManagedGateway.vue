<script setup lang="ts">
import { useQuery } from '@renderer/api';
import { PlainText } from '@renderer/ui';

const status = useQuery('gateway.status', {});
</script>

<template>
  <p v-if="status.data" class="muted small">
    Managing
    <RouterLink to="/gateway">
      <template v-if="status.data.remote">the gateway at <PlainText :text="status.data.remote.url" /></template>
      <template v-else>this computer’s gateway</template>
    </RouterLink>
    <template v-if="status.data.remote?.needsToken">, which needs its admin token again</template>
  </p>
</template>

<style scoped>
a {
  text-decoration: underline;
}
</style>
