<script setup lang="ts">
import { BadgeCheck } from '@lucide/vue';
import { useAction, useDraft, useQuery, useRouteText } from '@renderer/api';
import { review } from '@renderer/review';
import { useActing } from '@renderer/stores/acting';
import { toast } from '@renderer/stores/notices';
import {
  ActionStatus,
  EmptyState,
  NoIdentity,
  PlainText,
  QueryView,
  SelectField,
  UiButton,
  UiCard,
  UiNotice,
  UiPage,
  UiSkeleton,
} from '@renderer/ui';
import { ROLE_NAMES, type InvitedRole } from '@shared/chain';
import { computed, ref, watch } from 'vue';
import { useRouter } from 'vue-router';
import { particularsInput } from '../directory/particulars-input';
import ParticularsFields from '../directory/ParticularsFields.vue';
import ExpiryField from '../terms/ExpiryField.vue';
import ReinstateField from '../terms/ReinstateField.vue';
import { scopeInput } from '../terms/scope-input';
import ScopeFields from '../terms/ScopeFields.vue';
import InviteeFields from './InviteeFields.vue';

const ROLE_HINTS: Record<InvitedRole, string> = {
  ti: 'It may issue credentials of these types.',
  tao: 'It may accredit others for these types.',
  root: 'It heads a trust chain of its own, and may accredit for anything.',
  onboard: 'It may register its DID, and is accredited for nothing.',
};
const EMPTY = {
  kind: 'other',
  party: '',
  name: '',
  role: '',
  types: '',
  schema: '',
  jurisdiction: '',
  expires: '',
  legalName: '',
  identifiers: '',
  decision: '',
};

const router = useRouter();
const acting = useActing();
const grantable = useQuery('chain.grantable', () => (acting.name ? { as: acting.name } : undefined));
const did = useRouteText('did').value;
const { fields, clear } = useDraft('accredit', EMPTY, did ? { party: did } : {});

const role = computed({
  get: () => grantable.data?.roles.find((offered) => offered === fields.role) ?? grantable.data?.roles[0],
  set: (chosen) => (fields.role = chosen ?? ''),
});
const hasScope = computed(() => role.value === 'ti' || role.value === 'tao');

const reinstate = ref(false);
watch([() => fields.party, () => fields.name, () => acting.name], () => (reinstate.value = false));

const accredit = useAction(async (call) => {
  if (!acting.name || !role.value) return;
  const isNew = fields.kind === 'new';
  const proposal = await call('chain.accredit', {
    as: acting.name,
    invitee: isNew ? { create: fields.name } : fields.party,
    name: (!isNew && fields.name.trim()) || undefined,
    role: role.value,
    reinstate: reinstate.value,
    expires: fields.expires || undefined,
    ...(hasScope.value && scopeInput(fields)),
    ...(role.value !== 'onboard' && particularsInput(fields)),
  });
  if (!proposal.review) toast('The same invitation is waiting already');
  else if (!(await review(proposal.review))) return;
  clear();
  await router.push({ path: '/inbox', query: { id: proposal.invitation } });
});
</script>

<template>
  <UiPage title="Accredit" description="Reserve an accreditation, and hand the organisation its invitation.">
    <UiSkeleton v-if="!acting.ready" />
    <NoIdentity v-else-if="!acting.name" to="accredit" />
    <QueryView v-slot="{ data }" :query="grantable">
      <EmptyState v-if="data.roles.length === 0" :title="`${acting.name} cannot accredit`" :icon="BadgeCheck">
        <PlainText :text="data.obstacle ?? ''" />
        <template #actions><UiButton to="/inbox/accept">Accept an invitation</UiButton></template>
      </EmptyState>
      <UiCard v-else class="narrow">
        <form class="form" @submit.prevent="accredit.run()">
          <UiNotice v-if="data.offline" tone="neutral" title="The registry did not answer">
            These are the rights that the mirror last saw. What you type is kept, to be reviewed when you are connected
            again.
            <template #actions>
              <UiButton compact :busy="grantable.loading" @click="grantable.reload()">Try again</UiButton>
            </template>
          </UiNotice>
          <UiNotice v-else-if="data.obstacle" :text="data.obstacle" />
          <InviteeFields v-model:kind="fields.kind" v-model:party="fields.party" v-model:name="fields.name" />
          <SelectField
            v-model="role"
            label="Role"
            :options="data.roles.map((value) => ({ value, label: ROLE_NAMES[value] }))"
            :hint="role && ROLE_HINTS[role]"
          />
          <ScopeFields
            v-if="hasScope"
            :model-value="fields"
            :entries="data.entries"
            :is-open-ended="data.anyScope"
            inherited="The same as ours"
          >
            <ExpiryField v-model="fields.expires" :latest="data.expires" />
          </ScopeFields>
          <ExpiryField v-else v-model="fields.expires" :latest="data.expires" />
          <ParticularsFields v-if="role !== 'onboard'" :model-value="fields" />
          <ReinstateField v-model="reinstate" :error="accredit.error" />

          <div class="row">
            <UiButton type="submit" variant="primary" :busy="accredit.pending" :disabled="data.offline">
              Review the accreditation
            </UiButton>
            <template v-if="fields.party || fields.name">
              <UiButton @click="clear">Discard the draft</UiButton>
              <span class="muted">Kept as a draft. Nothing has been sent.</span>
            </template>
          </div>
          <ActionStatus :action="accredit" />
        </form>
      </UiCard>
    </QueryView>
  </UiPage>
</template>
