<script setup lang="ts">
import { IdText, TimeText, UiFact } from '@renderer/ui';
import { describeAnchors, type ListSigner, type ListSummary } from '@shared/trusted-lists';

defineProps<{ list: ListSummary; signer: ListSigner }>();
</script>

<template>
  <dl class="facts">
    <UiFact label="Publisher" :text="list.territory ? `${list.operator} (${list.territory})` : list.operator" />
    <UiFact label="Type" :text="list.type" />
    <UiFact label="Issue">{{ list.sequence }}, of <TimeText :time="list.issuedAt" /></UiFact>
    <UiFact label="Next due">
      <TimeText v-if="list.nextUpdate" :time="list.nextUpdate" />
      <template v-else>Never: the list is closed</template>
    </UiFact>
    <UiFact label="Holds">{{ describeAnchors(list) }}</UiFact>
    <UiFact label="Signed by" :text="signer.subject" />
    <UiFact label="SHA-256"><IdText :value="signer.fingerprint" what="fingerprint" /></UiFact>
    <slot />
  </dl>
</template>
