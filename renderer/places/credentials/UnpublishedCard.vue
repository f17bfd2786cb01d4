<script setup lang="ts">
import { useQuery } from '@renderer/api';
import { AttentionCard, PlainText } from '@renderer/ui';
import { plural } from '@shared/text';
import { computed } from 'vue';

const lists = useQuery('credentials.statusLists', {});
const behind = computed(() => lists.data?.filter(({ state, used }) => used > 0 && state !== 'published') ?? []);
</script>

<template>
  <AttentionCard
    v-if="behind[0]"
    :title="`${plural(behind.length, 'status list is', 'status lists are')} not published`"
    tone="bad"
    :to="{ path: '/credentials/proxies', query: { as: behind[0].issuer.did } }"
  >
    <p class="muted">
      Verifiers do not see the latest revocations of
      <PlainText :text="[...new Set(behind.map(({ issuer }) => issuer.name))].join(', ')" />.
    </p>
  </AttentionCard>
</template>
