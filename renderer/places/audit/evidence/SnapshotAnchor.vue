<script setup lang="ts">
import { useQuery } from '@renderer/api';
import { ErrorNote, PlainText, StatusBadge, TimeText } from '@renderer/ui';
import type { SnapshotInfo } from '@shared/registry';
import { computed } from 'vue';
import AccountText from './AccountText.vue';

const { snapshot } = defineProps<{ snapshot: SnapshotInfo }>();
const asked = useQuery('timestamps.snapshotAnchor', () => (snapshot.anchor ? undefined : { snapshot: snapshot.id }), {
  live: false,
});
const anchor = computed(
  () => snapshot.anchor ?? (asked.data?.status === 'timestamped' ? asked.data.timestamp : undefined),
);
</script>

<template>
  <span v-if="anchor" class="row">
    <StatusBadge tone="good" word="Anchored" /><TimeText :time="anchor.at" /> by
    <AccountText :account="anchor.by" />
  </span>
  <template v-else-if="asked.data?.status === 'absent'">Not anchored</template>
  <PlainText v-else-if="asked.data" :text="`Not known. ${asked.data.message}`" />
  <span v-else-if="asked.loading" class="muted">Looking…</span>
  <ErrorNote :error="asked.error" :retry="asked.reload" />
</template>
