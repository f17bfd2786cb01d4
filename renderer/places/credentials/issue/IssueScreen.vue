<script setup lang="ts">
import { FileX2 } from '@lucide/vue';
import { useQuery } from '@renderer/api';
import { useActing } from '@renderer/stores/acting';
import { EmptyState, NoIdentity, PlainText, QueryView, UiButton, UiPage } from '@renderer/ui';
import { computed } from 'vue';
import IssueForm from './IssueForm.vue';

const DEMO_ISSUER = 'university';

const acting = useActing();
const issuable = useQuery('credentials.issuable', () => acting.identity && { as: acting.identity.did });
const demoIssuer = computed(() =>
  acting.identities.find(({ name, origin }) => origin === 'demo' && name === DEMO_ISSUER && name !== acting.name),
);
</script>

<template>
  <UiPage title="Issue" description="Sign a credential for one holder, or for each row of a CSV file.">
    <NoIdentity v-if="acting.ready && !acting.identity" to="issue" />
    <QueryView v-else v-slot="{ data }" :query="issuable">
      <EmptyState v-if="data.obstacle" :title="`${data.name} cannot issue credentials`" :icon="FileX2">
        <PlainText :text="data.obstacle" />
        <template v-if="demoIssuer" #actions>
          <UiButton @click="acting.name = demoIssuer.name">Act as {{ demoIssuer.name }}</UiButton>
        </template>
      </EmptyState>
      <IssueForm v-else :key="data.did" :issuer="data" />
    </QueryView>
  </UiPage>
</template>
