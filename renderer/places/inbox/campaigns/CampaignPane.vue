<script setup lang="ts">
import { useAction, useQuery } from '@renderer/api';
import type { Wording } from '@renderer/format/verdicts';
import { toast } from '@renderer/stores/notices';
import { ActionStatus, DataTable, QueryView, SaveButton, UiButton, UiCard, type Column } from '@renderer/ui';
import { isWaiting, type CampaignMember } from '@shared/campaigns';
import { dayOf, nameOf } from '@shared/chain-words';
import { contactText } from '@shared/directory';
import { plural } from '@shared/text';
import { computed, ref } from 'vue';

const STAGES: Record<CampaignMember['stage'], Wording> = {
  unsigned: { word: 'Not signed yet', tone: 'neutral' },
  invited: { word: 'Waiting', tone: 'info' },
  registered: { word: 'Waiting', tone: 'info' },
  accepted: { word: 'Accepted', tone: 'good' },
  withdrawn: { word: 'Revoked', tone: 'neutral' },
  lapsed: { word: 'Lapsed', tone: 'warn' },
};
const COLUMNS: Column<CampaignMember>[] = [
  { key: 'name', label: 'Organisation', text: nameOf },
  { key: 'stage', label: 'Stage', width: 130, badge: ({ stage }) => STAGES[stage] },
  {
    key: 'deadline',
    label: 'Accept by',
    width: 110,
    text: (member) => (isWaiting(member) ? dayOf(member.deadline ?? '') : ''),
  },
  {
    key: 'reminders',
    label: 'Reminded',
    text: ({ reminders }) => reminders.toReversed().map(dayOf).join(', '),
    optional: true,
  },
  { key: 'contact', label: 'Contact', text: contactText, optional: true },
];

const props = defineProps<{ id: string }>();
const query = useQuery('campaign.show', () => ({ id: props.id, refresh: false }));
const waiting = computed(() => query.data?.members.filter(isWaiting) ?? []);
const selected = ref<string>();
const one = computed(() => waiting.value.find(({ invitation }) => invitation === selected.value));

const remind = useAction(async (call, dids?: string[]) => {
  const { length } = await call('campaign.remind', { id: props.id, dids });
  toast(`Recorded ${plural(length, 'reminder')}`);
});
</script>

<template>
  <QueryView v-slot="{ data }" :query>
    <UiCard :title="data.title" :description="`${data.accepted} of ${data.total} accepted.`">
      <DataTable
        label="Organisations in the campaign"
        :columns="COLUMNS"
        :rows="data.members"
        :max-rows="10"
        :is-selected="({ invitation }) => invitation === selected"
        @select="selected = $event.invitation"
      />
      <div v-if="waiting.length > 0" class="row">
        <SaveButton variant="primary" :file="(call) => call('campaign.messages', { id })">
          Save {{ plural(waiting.length, 'message') }}
        </SaveButton>
        <SaveButton :file="(call) => call('campaign.chaseList', { id })">Save the chase list</SaveButton>
        <UiButton :busy="remind.pending" @click="remind.run(undefined)">Record a reminder to all who wait</UiButton>
        <UiButton v-if="one" :busy="remind.pending" @click="remind.run([one.did])">Record one to the selected</UiButton>
      </div>
      <p v-if="waiting.length > 0" class="muted">
        Each message opens as a draft in your mail program, with its invitation attached. Trustdesk sends no mail.
      </p>
      <ActionStatus :action="remind" />
    </UiCard>
  </QueryView>
</template>
