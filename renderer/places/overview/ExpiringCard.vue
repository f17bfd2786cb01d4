<script setup lang="ts">
import { useQuery } from '@renderer/api';
import { roleOf } from '@renderer/format/accreditation';
import { AttentionCard, DidText, TimeText } from '@renderer/ui';
import { plural } from '@shared/text';

const DAYS = 30;
const expiring = useQuery('registry.expiring', { days: DAYS, limit: 5 });
</script>

<template>
  <AttentionCard
    v-if="expiring.data?.total"
    tone="warn"
    :title="`${plural(expiring.data.total, 'accreditation expires', 'accreditations expire')} within ${DAYS} days`"
    to="/audit"
    action="Audit"
  >
    <p v-for="node in expiring.data.items" :key="node.attributeId" class="row">
      <DidText class="grow" :party="node" short link />
      <span class="muted">{{ roleOf(node) }}, <TimeText :time="node.validUntil" relative /></span>
    </p>
  </AttentionCard>
</template>
