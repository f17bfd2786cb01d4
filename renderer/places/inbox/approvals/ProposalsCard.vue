<script setup lang="ts">
import { useQuery } from '@renderer/api';
import { AttentionCard, PlainText } from '@renderer/ui';
import { proposalStateText } from '@shared/approvals';
import { plural } from '@shared/text';
import { computed } from 'vue';

const SHOWN = 4;

const list = useQuery('approvals.list', {});
const open = computed(() => list.data?.filter(({ state, madeHere }) => state === 'open' && madeHere) ?? []);
</script>

<template>
  <AttentionCard v-if="open.length > 0" :title="plural(open.length, 'open proposal')" tone="warn" to="/inbox">
    <p v-for="proposal in open.slice(0, SHOWN)" :key="proposal.digest">
      <RouterLink :to="{ path: '/inbox', query: { id: proposal.digest } }">
        <PlainText :text="proposal.title" />
      </RouterLink>
      <span class="muted"> · {{ proposalStateText(proposal) }}</span>
    </p>
  </AttentionCard>
</template>
