<script setup lang="ts">
import { useAction, useQuery, useRouteText } from '@renderer/api';
import { useActing } from '@renderer/stores/acting';
import { ActionStatus, ErrorNote, TextField, UiButton, UiCard, UiNotice, UiPage } from '@renderer/ui';
import { ref, watch } from 'vue';
import ApplicationCard from './ApplicationCard.vue';
import AskForm from './AskForm.vue';

const acting = useActing();
const text = ref('');
const inspect = useAction(async (call, link: string) => ({ link, offer: await call('issuance.inspect', { link }) }));

// A link that the system hands over only fills in the field: its host learns nothing until the user says so.
const handedOver = useRouteText('offer');
watch(
  handedOver,
  (link) => {
    if (!link) return;
    inspect.reset();
    text.value = link;
    handedOver.value = '';
  },
  { immediate: true },
);

const applications = useQuery('issuance.applications', {});
const opened = ref<string>();

function asked(id: string): void {
  inspect.reset();
  text.value = '';
  opened.value = id;
}
</script>

<template>
  <UiPage
    title="Obtain"
    description="Get onboarding, an accreditation or a credential from an issuer’s service, and register it."
  >
    <UiNotice v-if="acting.ready && acting.identities.length === 0" title="There is no identity to apply with">
      Create one in <RouterLink to="/settings/keys">Keys</RouterLink> first.
    </UiNotice>
    <AskForm v-if="inspect.result" v-bind="inspect.result" @close="inspect.reset()" @asked="asked" />
    <form v-else class="form" @submit.prevent="inspect.run(text)">
      <TextField
        v-model="text"
        label="Offer or issuer’s address"
        placeholder="openid-credential-offer://… or https://…"
        hint="Looking it up contacts that issuer. Nothing is signed before you have reviewed it."
        :rows="3"
        mono
        required
      />
      <UiButton type="submit" variant="primary" :busy="inspect.pending">Look it up</UiButton>
      <ActionStatus :action="inspect" />
    </form>

    <ErrorNote :error="applications.error" :retry="applications.reload" />
    <UiCard v-if="applications.data?.total" title="Applications">
      <ul class="divided">
        <ApplicationCard
          v-for="application in applications.data.items"
          :key="application.id"
          :application
          :is-open="application.id === opened"
          @open="opened = application.id"
        />
      </ul>
    </UiCard>
  </UiPage>
</template>
