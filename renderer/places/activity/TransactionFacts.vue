<script setup lang="ts">
import DecodedCallView from '@renderer/review/DecodedCallView.vue';
import { DidText, IdText, PlainText, TimeText, UiFact, UiNotice } from '@renderer/ui';
import type { Decoded, TransactionReport } from '@shared/api/jobs';
import { computed } from 'vue';

const { facts } = defineProps<{
  facts: Omit<Decoded, 'kind' | 'status' | 'notes'> & Pick<TransactionReport, 'time' | 'senderDid'>;
  signer?: string;
}>();

const numbers = computed(() =>
  Object.entries({ Nonce: facts.nonce, 'Chain id': facts.chainId, Block: facts.block }).filter(
    ([, value]) => value !== undefined,
  ),
);
</script>

<template>
  <div class="stack">
    <UiNotice v-if="facts.revert" tone="bad" :title="facts.revert.explanation">
      The contract's words: <PlainText class="mono" :text="facts.revert.reason" />
    </UiNotice>
    <dl v-if="facts.hash || facts.from || facts.to || signer" class="facts">
      <UiFact v-if="facts.hash" label="Hash"><IdText :value="facts.hash" what="hash" /></UiFact>
      <UiFact v-if="signer" label="Signer" :text="signer" />
      <UiFact v-if="facts.from" label="From"><IdText :value="facts.from" what="sender" /></UiFact>
      <UiFact v-if="facts.senderDid" label="Sender"><DidText :party="facts.senderDid" /></UiFact>
      <UiFact v-if="facts.to" label="To"><IdText :value="facts.to" what="contract" /></UiFact>
      <UiFact v-for="[name, value] in numbers" :key="name" :label="name">{{ value }}</UiFact>
      <UiFact v-if="facts.time" label="Time"><TimeText :time="facts.time" /></UiFact>
    </dl>
    <DecodedCallView v-if="facts.call" :call="facts.call" />
  </div>
</template>
