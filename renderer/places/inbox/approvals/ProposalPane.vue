<script setup lang="ts">
import { Check, Play } from '@lucide/vue';
import { useAction, useQuery } from '@renderer/api';
import { review } from '@renderer/review';
import ReviewFacts from '@renderer/review/ReviewFacts.vue';
import ReviewSteps from '@renderer/review/ReviewSteps.vue';
import { usePeople } from '@renderer/review/use-people';
import {
  ActionStatus,
  ConfirmButton,
  PlainText,
  QueryView,
  SaveButton,
  SelectField,
  StatusBadge,
  TextField,
  TimeText,
  UiButton,
  UiCard,
  UiFact,
  UiNotice,
} from '@renderer/ui';
import { proposalStateText, type ProposalSummary } from '@shared/approvals';
import { nameOf } from '@shared/chain-words';
import { inConsole } from '@shared/console-words';
import { computed, ref } from 'vue';
import ExecutedResult from './ExecutedResult.vue';
import { toneOf } from './tone';

const { proposal } = defineProps<{ proposal: ProposalSummary }>();
const source = proposal.digest;
const isOpen = computed(() => proposal.state === 'open');
// Reading may sync the mirror, which would set off a live query again.
const reading = useQuery('approvals.read', isOpen.value ? { source } : undefined, { live: false });
const isSound = computed(() => reading.data?.review !== undefined && !reading.data.stale);

const members = computed(() => proposal.tallies.flatMap((tally) => tally.members));
const { people, person } = usePeople(() => members.value.toSorted((a, b) => Number(a.approved) - Number(b.approved)));
const me = computed(() => people.value.find(({ name }) => name === person.value));
const hasApproved = computed(() => members.value.some(({ did, approved }) => approved && did === me.value?.did));
const ending = computed(() => (me.value?.did === proposal.proposer.did ? 'Withdraw' : 'Reject'));

const approve = useAction((call) => call('approvals.approve', { digest: source, as: person.value }));
const execute = useAction(async (call) => review(await call('approvals.execute', { source })));
const reason = ref('');
</script>

<template>
  <UiCard :title="proposal.title" :description="`Proposed by ${nameOf(proposal.proposer)}, who gave it this title.`">
    <template #actions><StatusBadge :tone="toneOf(proposal)" :word="proposalStateText(proposal)" /></template>
    <dl class="facts">
      <UiFact
        v-for="tally in proposal.tallies"
        :key="tally.did"
        :label="`${tally.name} asks for ${tally.required}`"
        class="row"
      >
        <StatusBadge
          v-for="{ did, name, approved } in tally.members"
          :key="did"
          :tone="approved ? 'good' : 'neutral'"
          :word="`${name} ${approved ? 'approved' : 'has not approved'}`"
        />
      </UiFact>
      <UiFact v-if="isOpen" label="Lasts until"><TimeText :time="proposal.expiresAt" /></UiFact>
      <UiFact v-if="proposal.rejection?.reason" label="Ended because" :text="proposal.rejection.reason" multiline />
    </dl>

    <QueryView v-if="isOpen" v-slot="{ data }" :query="reading">
      <UiNotice v-if="data.stale" tone="bad" title="It is stale, and has to be proposed again" :text="data.stale" />
      <template v-if="data.review">
        <h3>What it does, by your own reading of the registry</h3>
        <p><PlainText :text="data.review.summary" /></p>
        <UiNotice v-for="warning in data.review.warnings" :key="warning" tone="warn" :text="inConsole(warning)" />
        <ReviewFacts :review="data.review" />
        <ReviewSteps :review="data.review" />
      </template>
    </QueryView>
    <ExecutedResult v-else-if="proposal.state === 'executed'" :job-id="proposal.id" :is-fresh="!!execute.result" />

    <UiNotice
      v-if="!proposal.madeHere && (hasApproved || proposal.rejection)"
      :text="`Save the file, and send it back to ${nameOf(proposal.proposer)}.`"
    />
    <SelectField
      v-if="isOpen && people.length > 1"
      v-model="person"
      class="narrow"
      label="You are"
      :options="people.map(({ name }) => name)"
    />
    <ActionStatus :action="approve" />
    <ActionStatus :action="execute" />
    <div class="row">
      <template v-if="isOpen">
        <UiButton
          v-if="proposal.madeHere && proposal.lacking === 0"
          variant="primary"
          :icon="Play"
          :disabled="!isSound"
          :action="execute"
        >
          Execute
        </UiButton>
        <UiButton v-else-if="me && !hasApproved" variant="primary" :icon="Check" :disabled="!isSound" :action="approve">
          <PlainText :text="`Approve as ${person}`" />
        </UiButton>
        <ConfirmButton
          v-if="me"
          :label="ending"
          :title="`${ending} the proposal`"
          description="This ends it for good."
          :submit="ending"
          :work="(call) => call('approvals.reject', { source, as: person, reason })"
        >
          <TextField v-model="reason" label="Reason" maxlength="2000" autofocus />
        </ConfirmButton>
      </template>
      <SaveButton :file="(call) => call('approvals.export', { source })">Save the file</SaveButton>
    </div>
  </UiCard>
</template>
