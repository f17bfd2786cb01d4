<script setup lang="ts">
import { PlainText, StatusBadge, type Tone } from '@renderer/ui';
import { proposalStateText, type ProposalSummary } from '@shared/approvals';
import { computed } from 'vue';

const { proposal } = defineProps<{ proposal: ProposalSummary }>();
const tone = computed((): Tone => {
  if (proposal.state === 'open') return proposal.lacking > 0 ? 'warn' : 'info';
  return proposal.state === 'executed' ? 'good' : proposal.state === 'rejected' ? 'bad' : 'neutral';
});
</script>

<template>
  <StatusBadge :tone><PlainText :text="proposalStateText(proposal)" /></StatusBadge>
</template>
