<script setup lang="ts">
import { IdText, PlainText, TimeText } from '@renderer/ui';
import { ANCHOR_KINDS, type Timestamp } from '@shared/timestamps';
import AccountText from './AccountText.vue';

defineProps<{ timestamp: Timestamp }>();
</script>

<template>
  <dl class="facts">
    <dt>When</dt>
    <dd><TimeText :time="timestamp.at" /></dd>
    <dt>By</dt>
    <dd><AccountText :account="timestamp.by" /></dd>
    <template v-if="timestamp.anchor">
      <dt>Said to be</dt>
      <dd>{{ ANCHOR_KINDS[timestamp.anchor] }}</dd>
    </template>
    <template v-if="timestamp.note">
      <dt>Note</dt>
      <dd><PlainText :text="timestamp.note" multiline /></dd>
    </template>
    <dt>{{ timestamp.algorithm ?? 'Hash' }}</dt>
    <dd><IdText :value="timestamp.hash" what="hash" short /></dd>
    <dt>Transaction</dt>
    <dd>
      <RouterLink :to="{ path: '/activity', query: { hash: timestamp.transaction } }"
        >In block {{ timestamp.block }}</RouterLink
      >
    </dd>
    <template v-if="timestamp.missingSince">
      <dt>Not served since</dt>
      <dd><TimeText :time="timestamp.missingSince" /></dd>
    </template>
  </dl>
</template>
