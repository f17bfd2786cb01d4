<script setup lang="ts">
import type { PinRequest } from '@shared/review';
import { IdText, UiNotice } from '../ui';

defineProps<{ pin: PinRequest }>();
</script>

<template>
  <UiNotice
    v-if="pin.expected"
    tone="bad"
    title="This is not the contract that Trustdesk knows for this registry"
    role="alert"
  >
    Go on only if the network's operator has told you of the new address.
  </UiNotice>
  <UiNotice v-else title="This is your first write to this registry" role="alert">
    Compare these with what the network's operator publishes. From now on, a transaction for any other is refused.
  </UiNotice>
  <dl class="facts">
    <dt>Registry</dt>
    <dd>{{ pin.registry }}</dd>
    <dt>Chain id</dt>
    <dd>{{ pin.chainId }}</dd>
    <dt>Contract</dt>
    <dd><IdText :value="pin.contract" what="address" /></dd>
    <template v-if="pin.expected">
      <dt>Known contract</dt>
      <dd><IdText :value="pin.expected" what="known address" /></dd>
    </template>
  </dl>
</template>
