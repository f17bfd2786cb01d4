<script setup lang="ts">
import { useAction } from '@renderer/api';
import { review } from '@renderer/review';
import { useActing } from '@renderer/stores/acting';
import { ActionStatus, FileDrop, SaveButton, UiButton, UiCard, UiNotice, UiPage } from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import type { Plan } from '@shared/chain';
import { plural } from '@shared/text';
import { computed, shallowRef, watch } from 'vue';
import PlanView from './PlanView.vue';

const acting = useActing();
const as = computed(() => acting.name ?? '');
const file = shallowRef<FileHandle>();
const plan = shallowRef<Plan>();
const invitations = shallowRef<string[]>([]);

/** `chain.apply` plans afresh each time, so the review is never of an older state than the registry's. */
const work = useAction(async (call, signs: boolean) => {
  if (!file.value) return;
  const input = { as: as.value, file: file.value };
  let planned = await call('chain.apply', input);
  if (signs && planned.review) {
    await review(planned.review);
    planned = await call('chain.apply', input);
  }
  if (planned.review) await call('jobs.discard', { reviewId: planned.review.id });
  const unsigned = new Set(planned.plan.actions.map(({ invitation }) => invitation));
  plan.value = planned.plan;
  invitations.value = planned.invitations.filter((id) => !unsigned.has(id));
});

watch([file, as], () => {
  work.reset();
  plan.value = undefined;
  invitations.value = [];
  void work.run(false);
});
</script>

<template>
  <UiPage title="Chain file" description="Accredit, renew or revoke many organisations with one review.">
    <FileDrop v-model:file="file" label="Open a chain file" accept=".csv,.tsv,.txt,.yaml,.yml,.json">
      <p>
        A CSV file with the columns <code>did</code>, <code>role</code> and <code>type</code>, or the same as YAML. It
        is compared with the registry, and nothing is signed until you approve. Only what it says to revoke is revoked.
        <code>Legal name</code>, <code>Identifier</code> and <code>Decision</code> are published; contacts and your
        other columns go into the directory.
      </p>
    </FileDrop>
    <ActionStatus :action="work" />

    <UiCard v-if="plan" title="Plan">
      <template #actions>
        <SaveButton
          v-if="invitations.length > 0"
          :variant="plan.actions.length > 0 ? undefined : 'primary'"
          :file="(call) => call('chain.exportInvitations', { ids: invitations })"
        >
          Save {{ plural(invitations.length, 'invitation') }}
        </SaveButton>
        <UiButton
          v-if="plan.actions.length > 0 || plan.directoryChanges"
          variant="primary"
          :busy="work.pending"
          :disabled="plan.problems.length > 0 || !!plan.unfinishedJob"
          @click="work.run(true)"
        >
          Review {{ plan.actions.length > 0 ? plural(plan.actions.length, 'action') : 'the directory’s changes' }}
        </UiButton>
      </template>
      <UiNotice v-if="plan.unfinishedJob" tone="warn" title="An earlier run is not finished">
        Finish it or give it up first, so that nothing is written twice.
        <template #actions><UiButton compact to="/activity">Open Activity</UiButton></template>
      </UiNotice>
      <PlanView :plan />
    </UiCard>

    <UiCard
      v-if="as"
      title="Today’s chain as a file"
      :description="`Everything below ${as}, with its open invitations, in the same form.`"
    >
      <div class="row">
        <SaveButton :file="(call) => call('chain.export', { as, format: 'csv' })">Export as CSV</SaveButton>
        <SaveButton :file="(call) => call('chain.export', { as, format: 'yaml' })">Export as YAML</SaveButton>
      </div>
    </UiCard>
  </UiPage>
</template>
