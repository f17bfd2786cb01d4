<script setup lang="ts">
import { failureOf, useQuery } from '@renderer/api';
import { revocationPath } from '@renderer/format/identifiers';
import { useActing } from '@renderer/stores/acting';
import { useViewpoint } from '@renderer/stores/viewpoint';
import { ErrorNote, UiButton } from '@renderer/ui';
import type { EndingAct } from '@shared/api/endings';
import { computed, ref } from 'vue';
import { ACTS } from '../endings/acts';
import EndingDialog from '../endings/EndingDialog.vue';
import ChangeDialog, { CHANGES, type Change } from '../accredit/ChangeDialog.vue';

/** What the acting identity may do to this organisation, in the present. */
const { did } = defineProps<{ did: string }>();
const acting = useActing();
const viewpoint = useViewpoint();
const as = computed(() => (did.startsWith('did:ebsi:') && viewpoint.isPresent ? acting.name : undefined));
const target = () => (as.value ? { as: as.value, did } : undefined);

const held = useQuery('chain.accreditations', target);
const grantable = useQuery('chain.grantable', () => (as.value ? { as: as.value } : undefined));
const mayGrant = computed(() => grantable.data !== undefined && !grantable.data.obstacle);
const changeable = (change: Change | 'revoke') =>
  held.data?.filter(({ actions }) => actions.includes(change === 'rename' ? 'narrow' : change)) ?? [];
const changes = computed(() =>
  (Object.keys(CHANGES) as Change[]).filter((change) => mayGrant.value && changeable(change).length > 0),
);

const choices = useQuery('endings.choices', target);
const endable = (act: EndingAct) => choices.data?.filter(({ acts }) => acts.includes(act)) ?? [];
const endings = computed(() =>
  (Object.keys(ACTS) as EndingAct[]).filter(
    (act) => endable(act).length > 0 && (act !== 'reissue' || endable('suspend').length === 0),
  ),
);

const failure = computed(() => failureOf([held, grantable, choices]));

const change = ref<Change>();
const ending = ref<EndingAct>();
</script>

<template>
  <UiButton v-if="mayGrant" :to="{ path: '/organisations/accredit', query: { did } }">Accredit…</UiButton>
  <UiButton v-for="one in changes" :key="one" @click="change = one">{{ CHANGES[one].verb }}…</UiButton>
  <!-- Whoever wants to suspend an accreditation without a status entry is offered the step before that. -->
  <UiButton v-for="act in endings" :key="act" @click="ending = act">
    {{ ACTS[act === 'reissue' ? 'suspend' : act].verb }}…
  </UiButton>
  <UiButton v-if="changeable('revoke').length > 0" variant="danger" :to="revocationPath(did)">Revoke…</UiButton>
  <ErrorNote :error="failure.error" :retry="failure.reload" />
  <ChangeDialog
    v-if="change && as"
    :change
    :as
    :did
    :choices="changeable(change)"
    :latest="grantable.data?.expires"
    @close="change = undefined"
  />
  <EndingDialog v-if="ending && as" :act="ending" :as :did :choices="endable(ending)" @close="ending = undefined" />
</template>
