<script setup lang="ts">
import { useQuery } from '@renderer/api';
import { useActing } from '@renderer/stores/acting';
import { UiButton } from '@renderer/ui';
import type { EndingAct } from '@shared/api/endings';
import { computed, ref } from 'vue';
import { ACTS } from './acts';
import EndingDialog from './EndingDialog.vue';

const props = defineProps<{ did: string }>();
const acting = useActing();
const as = computed(() => (props.did.startsWith('did:ebsi:') ? acting.name : undefined));
const choices = useQuery('endings.choices', () => (as.value ? { as: as.value, did: props.did } : undefined));

const allowing = (act: EndingAct) => choices.data?.filter(({ acts }) => acts.includes(act)) ?? [];
const offered = computed(() =>
  (Object.keys(ACTS) as EndingAct[]).filter((act) => act !== 'reissue' && allowing(act).length > 0),
);
const opened = ref<EndingAct>();

/** Whoever wants to suspend an accreditation without a status entry is offered the step before that. */
function open(act: EndingAct): void {
  opened.value = act === 'suspend' && allowing(act).length === 0 ? 'reissue' : act;
}
</script>

<template>
  <UiButton v-if="allowing('reissue').length > 0 && !offered.includes('suspend')" @click="open('suspend')"
    >Suspend…</UiButton
  >
  <UiButton v-for="act in offered" :key="act" @click="open(act)">{{ ACTS[act].verb }}…</UiButton>
  <EndingDialog v-if="opened && as" :act="opened" :as :did :choices="allowing(opened)" @close="opened = undefined" />
</template>
