<script setup lang="ts">
import { IdText, PlainText, TimeText } from '@renderer/ui';
import { describeAnchors, type ListSigner, type ListSummary } from '@shared/trusted-lists';

defineProps<{ list: ListSummary; signer: ListSigner }>();
</script>

<template>
  <dl class="facts">
    <dt>Publisher</dt>
    <dd><PlainText :text="list.territory ? `${list.operator} (${list.territory})` : list.operator" /></dd>
    <dt>Type</dt>
    <dd><PlainText :text="list.type" /></dd>
    <dt>Issue</dt>
    <dd>{{ list.sequence }}, of <TimeText :time="list.issuedAt" /></dd>
    <dt>Next due</dt>
    <dd>
      <TimeText v-if="list.nextUpdate" :time="list.nextUpdate" />
      <template v-else>Never: the list is closed</template>
    </dd>
    <dt>Holds</dt>
    <dd>{{ describeAnchors(list) }}</dd>
    <dt>Signed by</dt>
    <dd><PlainText :text="signer.subject" /></dd>
    <dt>SHA-256</dt>
    <dd><IdText :value="signer.fingerprint" what="fingerprint" /></dd>
    <slot />
  </dl>
</template>
