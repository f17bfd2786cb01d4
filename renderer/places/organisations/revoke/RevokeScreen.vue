<script setup lang="ts">
import { useAction, useDraft, useQuery } from '@renderer/api';
import { organisationPath } from '@renderer/format/identifiers';
import { utcOf } from '@renderer/format/time';
import { review } from '@renderer/review';
import { useActing } from '@renderer/stores/acting';
import { toast } from '@renderer/stores/notices';
import {
  ActionStatus,
  CheckField,
  DecisionField,
  DidText,
  NoIdentity,
  PlainText,
  QueryView,
  SelectField,
  TextField,
  UiButton,
  UiCard,
  UiPage,
} from '@renderer/ui';
import { describeTerms, nameOf } from '@shared/chain-words';
import { plural } from '@shared/text';
import { computed } from 'vue';
import { useRoute, useRouter } from 'vue-router';
import CompromiseField from '../endings/CompromiseField.vue';
import ImpactView from './ImpactView.vue';

const AFFECTED_SHOWN = 2000;

const BLANK = { did: '', attribute: '', reason: '', decision: '', compromisedSince: '', orphans: '' };

const { did } = defineProps<{ did: string }>();
const route = useRoute();
const router = useRouter();
const acting = useActing();
const { fields, clear } = useDraft('revoke', BLANK, { did });

const party = computed(() => (acting.name ? { as: acting.name, did } : undefined));
const target = computed(() => party.value && { ...party.value, attribute: fields.attribute || undefined });
// Working it out syncs the mirror, so it is not asked again for each change of the mirror.
const impact = useQuery('chain.impact', () => target.value && { ...target.value, limit: AFFECTED_SHOWN }, {
  live: false,
});
const held = useQuery('chain.accreditations', party, { live: false });

const options = computed(() => {
  const revocable = held.data?.filter(({ actions }) => actions.includes('revoke')) ?? [];
  const each = revocable.map((item) => ({ value: item.attributeId, label: describeTerms(item) }));
  return each.length > 1 ? [{ value: '', label: `All ${each.length}` }, ...each] : [];
});
const withOrphans = computed({
  get: () => fields.orphans !== '',
  set: (ticked) => (fields.orphans = ticked ? 'yes' : ''),
});

const revoke = useAction(async (call, name: string) => {
  if (!target.value) return;
  const proposed = await call('chain.revoke', {
    ...target.value,
    reason: fields.reason,
    decision: fields.decision.trim() || undefined,
    compromisedSince: utcOf(fields.compromisedSince),
    orphans: withOrphans.value,
  });
  if (!(await review(proposed))) return;
  const exception = fields.compromisedSince
    ? ', except under accredited-when-issued with a ledger timestamp from before the compromise'
    : '';
  clear();
  toast(`${name} is revoked. What was signed under that accreditation no longer verifies${exception}.`);
  if (route.params.did === did) await router.replace(organisationPath(did));
});
</script>

<template>
  <UiPage title="Revoke" description="See who loses trust, and then end an accreditation.">
    <NoIdentity v-if="acting.ready && !acting.name" to="revoke" />
    <QueryView v-slot="{ data }" :query="impact">
      <div class="split">
        <ImpactView
          :impact="data"
          :is-compromised="fields.compromisedSince !== ''"
          :loading="impact.loading"
          @retry="impact.reload()"
        />
        <UiCard title="Revocation">
          <form class="form" @submit.prevent="revoke.run(nameOf(data))">
            <DidText :party="data.did" link />
            <SelectField v-if="options.length > 1" v-model="fields.attribute" label="Accreditation" :options />
            <PlainText v-else-if="data.revoked[0]" :text="describeTerms(data.revoked[0])" />
            <TextField
              v-model="fields.reason"
              label="Reason"
              :rows="2"
              maxlength="500"
              required
              hint="It goes into this workspace’s journal, and is not published."
            />
            <DecisionField
              v-model="fields.decision"
              hint="Its reference. With a time of compromise, it becomes public."
            />
            <CompromiseField v-model="fields.compromisedSince" />
            <CheckField
              v-if="data.counts.revocableOrphans > 0"
              v-model="withOrphans"
              :label="`Also revoke ${plural(data.counts.revocableOrphans, 'accreditation')} below it`"
              hint="Otherwise the registry goes on listing them, and verifiers that check only the first link accept them."
            />
            <div class="row">
              <UiButton type="submit" variant="danger" :busy="revoke.pending" :disabled="data.offline">
                Review the revocation
              </UiButton>
              <UiButton :to="organisationPath(did)" @click="clear">Cancel</UiButton>
            </div>
            <ActionStatus :action="revoke" />
          </form>
        </UiCard>
      </div>
    </QueryView>
  </UiPage>
</template>
