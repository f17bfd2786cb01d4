<script setup lang="ts">
import { Plus } from '@lucide/vue';
import { ActionStatus, DidText, IdText, PlainText, StatusBadge, UiButton, UiCard, UiNotice } from '@renderer/ui';
import { holds, type CaseFile } from '@shared/cases';
import { plural } from '@shared/text';
import { computed, ref } from 'vue';
import EventDialog from './EventDialog.vue';
import LedgerTimeText from './LedgerTimeText.vue';
import { useSigning } from './signing';

const EVENTS_AT_A_TIME = 100;

const { file, actor } = defineProps<{ file: CaseFile; actor: string }>();
const mayWrite = computed(() => holds(file, actor, 'creator', 'write'));
const lacking = computed(() => file.decisions.filter(({ recorded }) => !recorded));
const shown = ref(EVENTS_AT_A_TIME);
const isAdding = ref(false);
const record = useSigning(async (call, as) => (await call('cases.addDecisions', { as, id: file.id })).review);
</script>

<template>
  <UiCard title="Timeline" role="region" aria-label="Timeline">
    <template v-if="mayWrite" #actions>
      <UiButton :icon="Plus" @click="isAdding = true">Add an event</UiButton>
    </template>
    <UiButton v-if="file.events.length > shown" variant="quiet" @click="shown += EVENTS_AT_A_TIME">
      Show earlier events
    </UiButton>
    <p v-if="file.events.length === 0" class="muted">No events yet.</p>
    <ol v-else class="divided">
      <li v-for="event in file.events.slice(-shown)" :key="event.id" class="stack tight">
        <div class="row">
          <strong><PlainText :text="event.title" /></strong>
          <StatusBadge v-if="event.decision === 'confirmed'" tone="good" word="The registry confirms it" />
          <StatusBadge v-else-if="event.decision" tone="bad" word="The registry does not confirm it" />
        </div>
        <p v-if="event.text"><PlainText :text="event.text" multiline /></p>
        <p v-if="event.fileHash" class="row">
          <span class="muted">A file with SHA-256</span><IdText :value="event.fileHash" what="hash" short />
        </p>
        <p v-if="event.origin && !event.decision" class="muted">From <PlainText :text="event.origin" /></p>
        <div class="row small">
          <LedgerTimeText :time="event.time" /><span class="muted">written by</span
          ><DidText :party="event.sender" short />
        </div>
      </li>
    </ol>
    <UiNotice
      v-if="lacking.length > 0 && !file.missingSince"
      :title="`${plural(lacking.length, 'decision is', 'decisions are')} not recorded yet`"
    >
      {{ lacking.map(({ title }) => title).join(', ') }}
      <template v-if="mayWrite" #actions><UiButton :action="record">Record decisions</UiButton></template>
    </UiNotice>
    <ActionStatus :action="record" />
    <EventDialog v-if="isAdding" :id="file.id" @close="isAdding = false" />
  </UiCard>
</template>
