<script setup lang="ts">
import DecodedCallView from '@renderer/review/DecodedCallView.vue';
import { DidText, IdText, PlainText, TimeText, UiNotice } from '@renderer/ui';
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
      <template v-if="facts.hash">
        <dt>Hash</dt>
        <dd><IdText :value="facts.hash" what="hash" /></dd>
      </template>
      <template v-if="signer">
        <dt>Signer</dt>
        <dd><PlainText :text="signer" /></dd>
      </template>
      <template v-if="facts.from">
        <dt>From</dt>
        <dd><IdText :value="facts.from" what="sender" /></dd>
      </template>
      <template v-if="facts.senderDid">
        <dt>Sender</dt>
        <dd><DidText :did="facts.senderDid" /></dd>
      </template>
      <template v-if="facts.to">
        <dt>To</dt>
        <dd><IdText :value="facts.to" what="contract" /></dd>
      </template>
      <template v-for="[name, value] in numbers" :key="name">
        <dt>{{ name }}</dt>
        <dd>{{ value }}</dd>
      </template>
      <template v-if="facts.time">
        <dt>Time</dt>
        <dd><TimeText :time="facts.time" /></dd>
      </template>
    </dl>
    <DecodedCallView v-if="facts.call" :call="facts.call" />
  </div>
</template>
