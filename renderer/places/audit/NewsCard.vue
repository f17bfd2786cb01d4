<script setup lang="ts">
import { useQuery } from '@renderer/api';
import { AttentionCard, DidText, TimeText } from '@renderer/ui';
import { inWords, plural } from '@shared/text';
import MarkRead from './MarkRead.vue';

const news = useQuery('registry.changes', { news: true, limit: 5 });
</script>

<template>
  <AttentionCard
    v-if="news.data?.total"
    tone="info"
    :title="`${plural(news.data.total, 'change')} that we did not make`"
    to="/audit/changes"
    action="Changes"
  >
    <p v-for="({ subject, kind, seenAt }, index) in news.data.items" :key="index" class="row">
      <DidText v-if="subject" class="grow" :party="subject" short link />
      <span v-else class="grow">The Schemas Registry</span>
      <span class="muted">{{ inWords(kind) }}, <TimeText :time="seenAt" relative /></span>
    </p>
    <MarkRead what="changes" />
  </AttentionCard>
</template>
