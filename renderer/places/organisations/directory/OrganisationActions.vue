<script setup lang="ts">
import { useQuery } from '@renderer/api';
import { useActing } from '@renderer/stores/acting';
import { UiButton } from '@renderer/ui';
import { computed, ref } from 'vue';
import RenameDialog from './RenameDialog.vue';

const props = defineProps<{ did: string }>();
const acting = useActing();
const as = computed(() => (props.did.startsWith('did:ebsi:') ? acting.name : undefined));
const held = useQuery('chain.accreditations', () => (as.value ? { as: as.value, did: props.did } : undefined));
const choices = computed(() => held.data?.filter(({ actions }) => actions.includes('narrow')) ?? []);
const isOpen = ref(false);
</script>

<template>
  <UiButton v-if="choices.length > 0" @click="isOpen = true">Rename…</UiButton>
  <UiButton
    v-if="held.data?.some(({ actions }) => actions.length > 0)"
    :to="{ path: '/organisations/accredit', query: { tab: 'directory', entry: did } }"
    >Contacts</UiButton
  >
  <RenameDialog v-if="isOpen && as" :as :did :choices @close="isOpen = false" />
</template>
