<script setup lang="ts">
import { useQuery, useRouteText } from '@renderer/api';
import { PlainText, QueryView, StatusBadge, TextField, UiButton, UiCard } from '@renderer/ui';
import type { TransactionReport } from '@shared/api/jobs';
import { ref, watch } from 'vue';
import TransactionFacts from './TransactionFacts.vue';
import type { Status } from './words';

const STATUSES: Record<TransactionReport['status'], Status> = {
  unknown: { word: 'Unknown to this network', tone: 'neutral' },
  pending: { word: 'Pending', tone: 'info' },
  mined: { word: 'Mined', tone: 'good' },
  reverted: { word: 'Reverted', tone: 'bad' },
};

const hash = useRouteText('hash');
const typed = ref('');
const report = useQuery('jobs.lookUp', () => (hash.value ? { hash: hash.value } : undefined), { live: false });

watch(hash, () => (typed.value = hash.value), { immediate: true });

function lookUp(): void {
  if (typed.value === hash.value) void report.reload();
  else hash.value = typed.value;
}
</script>

<template>
  <form class="row bottom narrow" @submit.prevent="lookUp">
    <TextField v-model="typed" class="grow" label="Transaction hash" placeholder="0x…" maxlength="200" mono required />
    <UiButton variant="primary" type="submit" :busy="report.loading">Look up</UiButton>
  </form>
  <div class="stack narrow">
    <QueryView v-slot="{ data }" :query="report">
      <UiCard role="region" aria-label="Transaction">
        <div class="row">
          <StatusBadge :tone="STATUSES[data.status].tone" role="status">{{ STATUSES[data.status].word }}</StatusBadge>
          <span v-if="data.job">
            Signed here, for
            <RouterLink :to="{ query: { job: data.job.id } }"><PlainText :text="data.job.title" /></RouterLink>
          </span>
        </div>
        <p v-if="data.status === 'unknown'" class="muted">
          It was never sent, was dropped, or belongs to another network.
        </p>
        <TransactionFacts :facts="data" />
      </UiCard>
    </QueryView>
  </div>
</template>

<style scoped>
.narrow {
  max-width: 800px;
}
</style>
