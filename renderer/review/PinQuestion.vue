<script setup lang="ts">
import type { PinRequest } from '@shared/review';
import { IdText, UiFact, UiNotice } from '../ui';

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
    <UiFact label="Registry">{{ pin.registry }}</UiFact>
    <UiFact label="Chain id">{{ pin.chainId }}</UiFact>
    <UiFact label="Contract"><IdText :value="pin.contract" what="address" /></UiFact>
    <UiFact v-if="pin.expected" label="Known contract"><IdText :value="pin.expected" what="known address" /></UiFact>
  </dl>
</template>
