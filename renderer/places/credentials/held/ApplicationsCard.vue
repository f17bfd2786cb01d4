<script setup lang="ts">
import { useQuery } from '@renderer/api';
import { AttentionCard, PlainText } from '@renderer/ui';
import { plural } from '@shared/text';
import { computed } from 'vue';

const SHOWN = 4;

const applications = useQuery('issuance.applications', {});
const open = computed(
  () => applications.data?.items.filter(({ state }) => state === 'waiting' || state === 'received') ?? [],
);
</script>

<template>
  <AttentionCard
    v-if="open.length > 0"
    :title="`${plural(open.length, 'application is', 'applications are')} not finished`"
    :tone="open.some(({ state }) => state === 'received') ? 'warn' : 'info'"
    to="/credentials/held"
    action="Held credentials"
  >
    <p v-for="{ id, what, issuer } in open.slice(0, SHOWN)" :key="id" class="muted">
      <PlainText :text="`${what}, from ${issuer}`" />
    </p>
  </AttentionCard>
</template>
