<script setup lang="ts">
import { EmptyState, PlainText, TimeText, UiCard, UiTag } from '@renderer/ui';
import type { Change } from '@shared/registry';

defineProps<{ history: Change[] }>();
</script>

<template>
  <UiCard>
    <EmptyState v-if="history.length === 0" title="No change has been seen">
      History starts when the mirror first reads an organisation.
    </EmptyState>
    <template v-else>
      <ol class="divided" aria-label="History">
        <li v-for="(change, index) in history" :key="index" class="row">
          <TimeText class="muted" :time="change.seenAt" />
          <PlainText class="what" :text="change.message" />
          <UiTag v-if="change.ours">From this workspace</UiTag>
        </li>
      </ol>
      <p class="muted small">The registries give no dates: each time is when the mirror first saw the change.</p>
    </template>
  </UiCard>
</template>

<style scoped>
.what {
  flex: 1 1 240px;
}
</style>
