<script setup lang="ts">
import { useQuery } from '@renderer/api';
import { AttentionCard, PlainText } from '@renderer/ui';
import { describeRequest } from '@shared/issuance';
import { plural } from '@shared/text';

const waiting = useQuery('issuance.requests', { limit: 4 }, { pollMs: 10_000 });
</script>

<template>
  <AttentionCard
    v-if="waiting.data?.items[0]"
    :title="`${plural(waiting.data.total, 'request waits', 'requests wait')} for your decision`"
    tone="warn"
    :to="{ path: '/inbox/requests', query: { request: waiting.data.items[0].id } }"
    action="Requests"
  >
    <p v-for="request in waiting.data.items" :key="request.id" class="muted">
      <PlainText :text="describeRequest(request)" />
    </p>
  </AttentionCard>
</template>
