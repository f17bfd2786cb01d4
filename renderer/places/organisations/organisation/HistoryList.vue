<script setup lang="ts">
import { DidText, EmptyState, IdText, NamedText, TimeText, UiCard, UiTag } from '@renderer/ui';
import type { HistoryEvent } from '@shared/register';

defineProps<{ history: HistoryEvent[] }>();
</script>

<template>
  <UiCard>
    <EmptyState v-if="history.length === 0" title="No event is held">
      A sync reads the ledger's logs. Where a network serves none, history starts with the first sync.
    </EmptyState>
    <ol v-else class="divided" aria-label="History">
      <li v-for="(event, index) in history" :key="index" class="stack tight">
        <div class="row">
          <TimeText class="muted" :time="event.time" />
          <NamedText class="grow roomy" :text="event.message" brief />
          <UiTag v-if="event.ours">From this workspace</UiTag>
        </div>
        <div v-if="event.transaction" class="row muted small">
          Block {{ event.block }}, transaction <IdText :value="event.transaction" short what="transaction" /> sent by
          <DidText v-if="event.actor" :party="event.actor.did" short />
          <IdText v-else :value="event.sender ?? ''" short what="account" />
        </div>
        <p v-else class="muted small">No log dates this: the time is when the mirror first saw it.</p>
      </li>
    </ol>
  </UiCard>
</template>
