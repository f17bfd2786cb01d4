<script setup lang="ts">
import { LogIn } from '@lucide/vue';
import { useList, useNewestRows } from '@renderer/api';
import type { Wording } from '@renderer/format/verdicts';
import { EmptyState, ListView, NewRowsButton, SegmentedControl, UiPage, useHeldRows, type Column } from '@renderer/ui';
import type { LoginAttempt, Unanswered } from '@shared/gateway/login-attempt';
import type { Verdict } from '@shared/report';
import GatewayLine from '../GatewayLine.vue';
import LoginDetail from './LoginDetail.vue';

const SHOWS = { '': 'All', refused: 'Not accepted' };
const OUTCOMES: Record<Verdict | Unanswered, Wording> = {
  valid: { word: 'Accepted', tone: 'good' },
  invalid: { word: 'Refused', tone: 'bad' },
  undetermined: { word: 'Undetermined', tone: 'warn' },
  login_declined: { word: 'Declined', tone: 'neutral' },
  login_expired: { word: 'Expired', tone: 'neutral' },
};

const outcomeOf = ({ code, verdict }: LoginAttempt): Wording =>
  OUTCOMES[code === 'login_declined' || code === 'login_expired' ? code : verdict];

const COLUMNS: Column<LoginAttempt>[] = [
  { key: 'at', label: 'Time', width: 176, time: ({ at }) => at },
  { key: 'outcome', label: 'Outcome', width: 132, badge: outcomeOf },
  { key: 'service', label: 'Service' },
  {
    key: 'types',
    label: 'Credentials',
    optional: true,
    text: ({ credentials }) => credentials.flatMap(({ types }) => types).join(', '),
  },
  { key: 'issuer', label: 'Issuer', optional: true, party: ({ credentials }) => credentials[0]?.issuer },
  { key: 'reason', label: 'Reason', grow: 2, optional: true },
];

const list = useList<{ show: 'refused' }>('login', ['show']);
const logins = useNewestRows('gateway.logins', () => ({ refusedOnly: list.choices.show !== '' }), list, {
  pollMs: 3000,
});
const held = useHeldRows(logins);
</script>

<template>
  <UiPage title="Logins" description="How each recent login ended. The list names no holder and holds no claim." fill>
    <template #subtitle><GatewayLine /></template>
    <ListView label="Logins" noun="login" :list :columns="COLUMNS" :rows="held">
      <template #filters>
        <SegmentedControl v-model="list.choices.show" label="Show" :options="SHOWS" />
        <NewRowsButton :held />
      </template>
      <template #empty>
        <EmptyState title="No logins yet" :icon="LogIn">
          They appear here as wallets and machines answer a service.
        </EmptyState>
      </template>
      <template #detail="{ row }"><LoginDetail :attempt="row" :outcome="outcomeOf(row)" /></template>
    </ListView>
  </UiPage>
</template>
