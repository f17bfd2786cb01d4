<script setup lang="ts">
import { RefreshCw } from '@lucide/vue';
import { useAction, useQuery } from '@renderer/api';
import { toast } from '@renderer/stores/notices';
import {
  ActionStatus,
  DataTable,
  QueryView,
  SaveButton,
  StatusBadge,
  UiButton,
  UiCard,
  type Column,
} from '@renderer/ui';
import type { Tone } from '@renderer/format/tone';
import { isWaiting, type CampaignMember } from '@shared/campaigns';
import { dayOf, nameOf } from '@shared/chain-words';
import { contactText } from '@shared/directory';
import { plural } from '@shared/text';
import { computed, ref } from 'vue';

const STAGES: Record<CampaignMember['stage'], { label: string; tone: Tone }> = {
  unsigned: { label: 'Not signed yet', tone: 'neutral' },
  invited: { label: 'Waiting', tone: 'info' },
  registered: { label: 'Waiting', tone: 'info' },
  accepted: { label: 'Accepted', tone: 'good' },
  withdrawn: { label: 'Revoked', tone: 'neutral' },
  lapsed: { label: 'Lapsed', tone: 'warn' },
};
const COLUMNS: Column<CampaignMember>[] = [
  { key: 'name', label: 'Organisation', grow: 1.5, text: nameOf },
  { key: 'stage', label: 'Stage', width: 140 },
  {
    key: 'deadline',
    label: 'Accept by',
    width: 110,
    text: (member) => (isWaiting(member) ? dayOf(member.deadline ?? '') : ''),
  },
  { key: 'reminders', label: 'Reminded', text: ({ reminders }) => reminders.toReversed().map(dayOf).join(', ') },
  { key: 'contact', label: 'Contact', grow: 1.5, text: contactText },
];

const props = defineProps<{ id: string }>();
const emit = defineEmits<{ checked: [] }>();
const query = useQuery('campaign.show', () => ({ id: props.id, refresh: false }));
const waiting = computed(() => query.data?.members.filter(isWaiting) ?? []);
const selected = ref<string>();
const one = computed(() => waiting.value.find(({ invitation }) => invitation === selected.value));

const check = useAction(async (call) => {
  const { offline } = await call('campaign.show', { id: props.id });
  await query.reload();
  emit('checked');
  return { offline };
});
void check.run();

const remind = useAction(async (call, dids?: string[]) => {
  const { length } = await call('campaign.remind', { id: props.id, dids });
  toast(`Recorded ${plural(length, 'reminder')}`);
});
</script>

<template>
  <QueryView v-slot="{ data }" :query>
    <UiCard :title="data.title" :description="`${data.accepted} of ${data.total} accepted.`">
      <template #actions>
        <UiButton :icon="RefreshCw" :busy="check.pending" @click="check.run()">Ask the registry</UiButton>
      </template>
      <div class="stack">
        <p v-if="check.result?.offline" class="muted" role="status">
          The registry does not answer. These are as they were last seen.
        </p>
        <DataTable
          label="Organisations in the campaign"
          :columns="COLUMNS"
          :rows="data.members"
          :max-rows="10"
          :is-selected="({ invitation }) => invitation === selected"
          @select="selected = $event.invitation"
        >
          <template #stage="{ row }"
            ><StatusBadge :tone="STAGES[row.stage].tone">{{ STAGES[row.stage].label }}</StatusBadge></template
          >
        </DataTable>
        <div v-if="waiting.length > 0" class="row">
          <SaveButton variant="primary" :file="async (call) => (await call('campaign.messages', { id })).file"
            >Save {{ plural(waiting.length, 'message') }}</SaveButton
          >
          <SaveButton :file="async (call) => (await call('campaign.chaseList', { id })).file"
            >Save the chase list</SaveButton
          >
          <UiButton :busy="remind.pending" @click="remind.run(undefined)">Record a reminder to all who wait</UiButton>
          <UiButton v-if="one" :busy="remind.pending" @click="remind.run([one.did])"
            >Record one to the selected</UiButton
          >
        </div>
        <p v-if="waiting.length > 0" class="muted">
          Each message opens as a draft in your mail program, with its invitation attached. Trustdesk sends no mail.
        </p>
        <ActionStatus :action="check" />
        <ActionStatus :action="remind" />
      </div>
    </UiCard>
  </QueryView>
</template>
