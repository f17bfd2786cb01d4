<script setup lang="ts">
import { useQuery } from '@renderer/api';
import { AttentionCard } from '@renderer/ui';
import { ATTENTION_DAYS } from '@shared/campaigns';
import { plural } from '@shared/text';
import DueRows from './DueRows.vue';
import ExpiringCard from './ExpiringCard.vue';

const attention = useQuery('campaign.attention', {});
</script>

<template>
  <template v-if="attention.data">
    <AttentionCard v-if="attention.data.own.length > 0" tone="warn" title="Our own term is ending">
      <DueRows :rows="attention.data.own" />
      <p class="muted">Ask the accreditor to renew it. Whatever stands on it ends with it.</p>
    </AttentionCard>
    <AttentionCard
      v-if="attention.data.granted.total > 0"
      tone="warn"
      :title="`${plural(attention.data.granted.total, 'term that we granted ends', 'terms that we granted end')} within ${ATTENTION_DAYS.terms} days`"
      to="/inbox?start=renew"
      action="Renew"
    >
      <DueRows :rows="attention.data.granted.items" />
    </AttentionCard>
    <ExpiringCard v-else-if="attention.data.own.length + attention.data.lapsing.total === 0" />
    <AttentionCard
      v-if="attention.data.endedKeys.total > 0"
      tone="warn"
      :title="`${plural(attention.data.endedKeys.total, 'accreditation rests', 'accreditations rest')} on a key that we no longer use`"
      to="/inbox?start=resign"
      action="Sign again"
    >
      <DueRows :rows="attention.data.endedKeys.items" />
    </AttentionCard>
    <AttentionCard
      v-if="attention.data.lapsing.total > 0"
      tone="warn"
      :title="`${plural(attention.data.lapsing.total, 'invitation is', 'invitations are')} near or past the deadline`"
      :to="{
        path: '/inbox',
        query: { id: attention.data.lapsing.items[0]?.invitation },
      }"
      action="Chase"
    >
      <DueRows :rows="attention.data.lapsing.items" />
    </AttentionCard>
  </template>
</template>
