<script setup lang="ts">
import { DidText, IdText } from '@renderer/ui';
import type { Account } from '@shared/timestamps';

defineProps<{ account: Account }>();
</script>

<template>
  <DidText v-if="account.did" :party="account.did" short link />
  <span v-else class="row"
    ><span class="muted">The key</span><IdText :value="account.address" what="address" short
  /></span>
</template>
