<script setup lang="ts">
import { useAction, useQuery, type Action } from '@renderer/api';
import { review } from '@renderer/review';
import {
  ActionStatus,
  CheckField,
  DidText,
  PlainText,
  QueryView,
  SelectField,
  TextField,
  UiButton,
  UiCard,
} from '@renderer/ui';
import { describeTerms, nameOf } from '@shared/chain-words';
import { plural } from '@shared/text';
import { computed } from 'vue';
import { utcOf } from '../endings/acts';
import CompromiseField from '../endings/CompromiseField.vue';
import ImpactView from './ImpactView.vue';

const AFFECTED_SHOWN = 2000;

const props = defineProps<{ as: string; did: string; save: Action<[], void> }>();
const emit = defineEmits<{ revoked: [name: string] }>();
const attribute = defineModel<string>('attribute', { required: true });
const reason = defineModel<string>('reason', { required: true });
const decision = defineModel<string>('decision', { required: true });
const compromisedSince = defineModel<string>('compromisedSince', { required: true });
/** Not empty when they are revoked too. */
const orphans = defineModel<string>('orphans', { required: true });

const target = computed(() => ({ as: props.as, did: props.did, attribute: attribute.value || undefined }));
// Working it out syncs the mirror, so it is not asked again for each change of the mirror.
const impact = useQuery('chain.impact', () => ({ ...target.value, limit: AFFECTED_SHOWN }), { live: false });
const held = useQuery('chain.accreditations', () => ({ as: props.as, did: props.did }), { live: false });

const options = computed(() => {
  const revocable = held.data?.filter(({ actions }) => actions.includes('revoke')) ?? [];
  const each = revocable.map((item) => ({ value: item.attributeId, label: describeTerms(item) }));
  return each.length > 1 ? [{ value: '', label: `All ${each.length}` }, ...each] : [];
});
const withOrphans = computed({
  get: () => orphans.value !== '',
  set: (ticked) => (orphans.value = ticked ? 'yes' : ''),
});

const revoke = useAction(async (call, name: string) => {
  const proposed = await call('chain.revoke', {
    ...target.value,
    reason: reason.value,
    decision: decision.value.trim() || undefined,
    compromisedSince: utcOf(compromisedSince.value),
    orphans: withOrphans.value,
  });
  if (await review(proposed)) emit('revoked', name);
});
</script>

<template>
  <QueryView v-slot="{ data }" :query="impact">
    <div class="split">
      <ImpactView
        :impact="data"
        :is-compromised="compromisedSince !== ''"
        :loading="impact.loading"
        @retry="impact.reload()"
      />
      <UiCard title="Revocation">
        <form class="form" @submit.prevent="revoke.run(nameOf(data))">
          <DidText :did="data.did" :name="data.name" link />
          <SelectField v-if="options.length > 1" v-model="attribute" label="Accreditation" :options />
          <PlainText v-else-if="data.revoked[0]" :text="describeTerms(data.revoked[0])" />
          <TextField
            v-model="reason"
            label="Reason"
            :rows="2"
            maxlength="500"
            required
            hint="It goes into this workspace’s journal, and is not published."
          />
          <TextField
            v-model="decision"
            label="Decision"
            maxlength="200"
            hint="Its reference. With a time of compromise, it becomes public."
          />
          <CompromiseField v-model="compromisedSince" />
          <CheckField
            v-if="data.counts.revocableOrphans > 0"
            v-model="withOrphans"
            :label="`Also revoke ${plural(data.counts.revocableOrphans, 'accreditation')} below it`"
            hint="Otherwise the registry goes on listing them, and verifiers that check only the first link accept them."
          />
          <div class="row">
            <UiButton type="submit" variant="danger" :busy="revoke.pending" :disabled="data.offline"
              >Review the revocation</UiButton
            >
            <UiButton v-if="data.offline" :busy="save.pending" @click="save.run()">Save a draft</UiButton>
          </div>
          <ActionStatus :action="revoke" />
          <ActionStatus :action="save" />
        </form>
      </UiCard>
    </div>
  </QueryView>
</template>
