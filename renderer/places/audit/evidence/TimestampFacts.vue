<script setup lang="ts">
import { IdText, TimeText, UiFact } from '@renderer/ui';
import { ANCHOR_KINDS, type Timestamp } from '@shared/timestamps';
import AccountText from './AccountText.vue';

defineProps<{ timestamp: Timestamp }>();
</script>

<template>
  <dl class="facts">
    <UiFact label="When"><TimeText :time="timestamp.at" /></UiFact>
    <UiFact label="By"><AccountText :account="timestamp.by" /></UiFact>
    <UiFact v-if="timestamp.anchor" label="Said to be">{{ ANCHOR_KINDS[timestamp.anchor] }}</UiFact>
    <UiFact v-if="timestamp.note" label="Note" :text="timestamp.note" multiline />
    <UiFact :label="timestamp.algorithm ?? 'Hash'"><IdText :value="timestamp.hash" what="hash" short /></UiFact>
    <UiFact label="Transaction">
      <RouterLink :to="{ path: '/activity', query: { hash: timestamp.transaction } }"
        >In block {{ timestamp.block }}</RouterLink
      >
    </UiFact>
    <UiFact v-if="timestamp.missingSince" label="Not served since"><TimeText :time="timestamp.missingSince" /></UiFact>
  </dl>
</template>
