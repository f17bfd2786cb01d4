<script setup lang="ts">
import { useQuery } from '@renderer/api';
import { DidText, NamedText, TimeText, UiButton, UiCard } from '@renderer/ui';
import type { Change } from '@shared/registry';
import { computed } from 'vue';

const MOST_GROUPS = 4;
const CHANGES_READ = 40;
const EARLIER_SHOWN = 3;

const changes = useQuery('registry.changes', { limit: CHANGES_READ });

/** Onboarding one organisation is five changes, which would fill the card. */
const groups = computed(() => {
  const runs: (Change & { messages: string[] })[] = [];
  for (const change of changes.data?.items ?? []) {
    const run = runs.at(-1);
    const belongs = run && run.subject?.did === change.subject?.did && run.ours === change.ours;
    if (belongs) run.messages.push(change.message);
    else runs.push({ ...change, messages: [change.message] });
  }
  return runs.slice(0, MOST_GROUPS);
});
</script>

<template>
  <UiCard v-if="groups.length > 0" title="Latest changes">
    <template #actions><UiButton compact to="/audit/changes">All changes</UiButton></template>
    <ol class="divided">
      <li v-for="({ subject, messages, seenAt, ours }, index) in groups" :key="index">
        <p class="row">
          <DidText v-if="subject" class="grow" :party="subject" short link />
          <span class="muted small"><TimeText :time="seenAt" relative />{{ ours ? ', from this workspace' : '' }}</span>
        </p>
        <p><NamedText :text="messages[0] ?? ''" /></p>
        <p v-if="messages.length > 1" class="muted small">
          Before that: <NamedText :text="messages.slice(1, 1 + EARLIER_SHOWN).join(' ')" />{{
            messages.length > 1 + EARLIER_SHOWN ? ' And more.' : ''
          }}
        </p>
      </li>
    </ol>
  </UiCard>
</template>
