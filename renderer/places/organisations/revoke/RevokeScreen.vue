<script setup lang="ts">
import { useRouteText } from '@renderer/api';
import { useActing } from '@renderer/stores/acting';
import { UiButton, UiNotice, UiPage, PlainText } from '@renderer/ui';
import { ref, watch } from 'vue';
import { useDraft } from '../accredit/use-draft';
import ChooseOrganisation from './ChooseOrganisation.vue';
import RevokeForm from './RevokeForm.vue';

const BLANK = { attribute: '', reason: '', decision: '', compromisedSince: '', orphans: '' };

const acting = useActing();
const did = useRouteText('did');
const { fields, save, clear } = useDraft('revoke', { did: '', ...BLANK }, !did.value);
const revoked = ref<string>();

watch(
  did,
  (chosen) => {
    if (chosen === fields.did) return;
    Object.assign(fields, { did: chosen, ...BLANK });
    if (chosen) revoked.value = undefined;
  },
  { immediate: true },
);

async function leave(name?: string): Promise<void> {
  revoked.value = name;
  did.value = '';
  await clear();
}
</script>

<template>
  <UiPage title="Revoke" description="See who loses trust, and then end an accreditation.">
    <template v-if="fields.did" #actions><UiButton @click="leave()">Choose another</UiButton></template>
    <UiNotice v-if="revoked" tone="good" role="status">
      <PlainText :text="`${revoked} is revoked. What was signed under that accreditation no longer verifies.`" />
    </UiNotice>
    <RevokeForm
      v-if="fields.did && acting.name"
      v-model:attribute="fields.attribute"
      v-model:reason="fields.reason"
      v-model:decision="fields.decision"
      v-model:compromised-since="fields.compromisedSince"
      v-model:orphans="fields.orphans"
      :as="acting.name"
      :did="fields.did"
      :save
      @revoked="leave"
    />
    <ChooseOrganisation v-else-if="acting.ready" :as="acting.name" @choose="did = $event" />
  </UiPage>
</template>
