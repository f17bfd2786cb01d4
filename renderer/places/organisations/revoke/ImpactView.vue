<script setup lang="ts">
import { DataTable, StatusBadge, TimeText, UiButton, UiCard, UiNotice, type Column } from '@renderer/ui';
import { ROLE_NAMES, type Affected, type Impact } from '@shared/chain';
import { nameOf } from '@shared/chain-words';
import { plural } from '@shared/text';
import EffectList from '../endings/EffectList.vue';

const AFFECTED: Column<Affected>[] = [
  { key: 'did', label: 'Organisation', text: nameOf },
  {
    key: 'role',
    label: 'Accredited as',
    grow: 1.3,
    text: ({ role, types }) => [role && ROLE_NAMES[role], ...types].filter(Boolean).join(', '),
  },
  { key: 'outcome', label: 'Afterwards', grow: 1.6 },
];
const CREDENTIALS: Column<Impact['credentials'][number]>[] = [
  { key: 'type', label: 'Type' },
  { key: 'issuer', label: 'Issuer', text: ({ issuer }) => nameOf(issuer) },
  { key: 'subject', label: 'Holder', grow: 2, party: ({ subject }) => subject },
];

defineProps<{ impact: Impact; isCompromised: boolean; loading: boolean }>();
const emit = defineEmits<{ retry: [] }>();
</script>

<template>
  <UiCard title="Impact">
    <template #actions>
      <span class="muted small">As of <TimeText :time="impact.asOf" /></span>
    </template>
    <UiNotice
      v-if="impact.caveat"
      :tone="impact.offline ? 'neutral' : 'warn'"
      :title="impact.offline ? 'The registry did not answer' : undefined"
      :text="impact.caveat"
    >
      <template #actions><UiButton compact :busy="loading" @click="emit('retry')">Look again</UiButton></template>
    </UiNotice>
    <p role="status">
      <strong>{{ plural(impact.counts.loses, 'organisation loses', 'organisations lose') }} trust.</strong>
      <template v-if="impact.counts.keeps > 0"
        >{{ ' ' }}{{ plural(impact.counts.keeps, 'keeps', 'keep') }} it by another path, but what was signed under this
        one fails.</template
      >
    </p>
    <DataTable label="Affected accreditations" :columns="AFFECTED" :rows="impact.affected" :max-rows="8">
      <template #outcome="{ row }">
        <StatusBadge
          v-if="row.outcome === 'loses'"
          tone="bad"
          :word="`Loses ${row.invited ? 'its invitation' : 'trust'}`"
        />
        <StatusBadge v-else tone="good" :word="`Keeps it${row.through ? ` through ${nameOf(row.through)}` : ''}`" />
      </template>
    </DataTable>
    <p v-if="impact.counts.accreditations > impact.affected.length" class="muted">
      These are the first {{ impact.affected.length.toLocaleString('en') }} of
      {{ plural(impact.counts.accreditations, 'accreditation') }}.
    </p>

    <EffectList :act="isCompromised ? 'compromised' : 'revoked'" />
    <p v-if="impact.counts.credentials === 0" class="muted">
      None of them was issued from this workspace, which cannot count those that were issued elsewhere.
    </p>
    <template v-else>
      <strong>{{ plural(impact.counts.credentials, 'credential') }} issued from this workspace will fail.</strong>
      <DataTable label="Credentials that will fail" :columns="CREDENTIALS" :rows="impact.credentials" :max-rows="5" />
    </template>
  </UiCard>
</template>
