<script setup lang="ts">
import { useQuery } from '@renderer/api';
import { useActing } from '@renderer/stores/acting';
import { UiButton } from '@renderer/ui';
import { computed, ref } from 'vue';
import ChangeDialog, { CHANGES, type Change } from './ChangeDialog.vue';

const props = defineProps<{ did: string }>();
const acting = useActing();
const as = computed(() => (props.did.startsWith('did:ebsi:') ? acting.name : undefined));
const held = useQuery('chain.accreditations', () => (as.value ? { as: as.value, did: props.did } : undefined));
const grantable = useQuery('chain.grantable', () => (as.value ? { as: as.value } : undefined));

const allowing = (action: Change | 'revoke') => held.data?.filter(({ actions }) => actions.includes(action)) ?? [];
const mayGrant = computed(() => grantable.data !== undefined && !grantable.data.obstacle);
const changes = computed(() =>
  (Object.keys(CHANGES) as Change[]).filter((change) => mayGrant.value && allowing(change).length > 0),
);
const opened = ref<Change>();
</script>

<template>
  <UiButton v-if="mayGrant" :to="{ path: '/organisations/accredit', query: { did } }">Accredit…</UiButton>
  <UiButton v-for="change in changes" :key="change" @click="opened = change">{{ CHANGES[change].verb }}…</UiButton>
  <UiButton v-if="allowing('revoke').length > 0" :to="{ path: '/organisations/revoke', query: { did } }"
    >Revoke…</UiButton
  >
  <ChangeDialog
    v-if="opened && as"
    :change="opened"
    :as
    :choices="allowing(opened)"
    :latest="grantable.data?.expires"
    @close="opened = undefined"
  />
</template>
