<script setup lang="ts">
import { useAction, useQuery } from '@renderer/api';
import { review } from '@renderer/review';
import { useActing } from '@renderer/stores/acting';
import {
  ActionStatus,
  DidText,
  ErrorNote,
  NoIdentity,
  OpenFileButton,
  PlainText,
  SelectField,
  TextField,
  UiButton,
  UiCard,
  UiNotice,
} from '@renderer/ui';
import type { Input } from '@shared/api/index';
import {
  ACT_NAMES,
  ACTS,
  approvalsText,
  copiedKeysText,
  LEDGER_CAVEAT,
  requiredFor,
  ruleRows,
} from '@shared/approvals';
import type { NamedAct, Permit } from '@shared/approvals';
import { computed, ref } from 'vue';

const KINDS = [
  { value: 'all', label: 'Each act without a rule of its own' },
  ...ACT_NAMES.map((value) => ({ value, label: ACTS[value] })),
];

const acting = useActing();
const teams = useQuery('approvals.teams', {});
const team = computed(() => teams.data?.find(({ did }) => did === acting.identity?.did));
const counts = computed(() =>
  Array.from({ length: (team.value?.members.length ?? 0) + 1 }, (_, value) => ({ value, label: approvalsText(value) })),
);

const person = ref('');
const kind = ref('all');
const count = ref(0);

const change = useAction(async (call, change: Input<'approvals.changeTeam'>['change']) => {
  if (await review(await call('approvals.changeTeam', { as: acting.name ?? '', change }))) person.value = '';
});
const setRule = () =>
  change.run({
    change: 'require',
    count: count.value,
    act: kind.value === 'all' ? undefined : (kind.value as NamedAct),
  });
const replace = useAction(async (call) => review(await call('handover.replace', { as: acting.name ?? '' })));
const permit = useAction(async (call, permit: Permit) =>
  review(await call('approvals.permit', { permit, as: acting.name })),
);
</script>

<template>
  <NoIdentity v-if="acting.ready && !acting.identity" to="have a team" />
  <div v-else-if="acting.identity" class="stack">
    <ErrorNote :error="teams.error" :retry="teams.reload" />
    <ActionStatus :action="change" />
    <UiCard
      :title="`The team of ${acting.identity.name}`"
      description="Each person creates a did:key identity on their own computer, and sends you its card."
    >
      <ul v-if="team?.members.length" class="divided">
        <li v-for="{ did, name } in team.members" :key="did" class="row">
          <strong><PlainText :text="name" /></strong>
          <span class="grow"><DidText :party="did" bare short class="muted" /></span>
          <UiButton compact :aria-label="`Remove ${name}`" @click="change.run({ change: 'remove', person: did })">
            Remove
          </UiButton>
        </li>
      </ul>
      <form class="row bottom" @submit.prevent="change.run({ change: 'add', person })">
        <TextField v-model="person" class="grow" label="A person's card, DID or name" required />
        <UiButton type="submit">Add</UiButton>
        <OpenFileButton label="Add from a card" @file="change.run({ change: 'add', person: $event })" />
      </form>
    </UiCard>

    <UiCard v-if="team?.members.length" title="The rule" :description="LEDGER_CAVEAT">
      <template v-if="copiedKeysText(team)">
        <UiNotice tone="warn" :text="copiedKeysText(team) ?? ''" />
        <div class="row"><UiButton :action="replace">Replace the keys</UiButton></div>
        <ActionStatus :action="replace" />
      </template>
      <table class="table" aria-label="Approvals by kind of act">
        <tbody>
          <tr v-for="[what, needed] in ruleRows(team)" :key="what">
            <th scope="row">{{ what }}</th>
            <td :class="{ muted: needed === 0 }">{{ approvalsText(needed) }}</td>
          </tr>
        </tbody>
      </table>
      <form class="row bottom" @submit.prevent="setRule">
        <SelectField v-model="kind" label="Kind of act" :options="KINDS" />
        <SelectField v-model="count" label="Needs" :options="counts" />
        <UiButton type="submit">Change the rule</UiButton>
      </form>
      <template v-if="requiredFor(team, 'other') > 0">
        <UiNotice>
          A backup or a signed snapshot is proposed here, and made in the usual place once it is allowed.
        </UiNotice>
        <div class="row">
          <UiButton @click="permit.run('backup')">Propose a backup</UiButton>
          <UiButton v-if="requiredFor(team, 'snapshot') > 0" @click="permit.run('snapshot')">
            Propose a signed snapshot
          </UiButton>
        </div>
        <ActionStatus :action="permit" />
      </template>
    </UiCard>
  </div>
</template>
