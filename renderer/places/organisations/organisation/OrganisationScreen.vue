<script setup lang="ts">
import { Building2, Pencil, RefreshCw } from '@lucide/vue';
import { useAction, useQuery, useRouteText } from '@renderer/api';
import { ROLES } from '@renderer/format/accreditation';
import { useViewpoint } from '@renderer/stores/viewpoint';
import {
  ActionStatus,
  DidText,
  EmptyState,
  NameTags,
  PlainText,
  QueryView,
  TimeText,
  UiButton,
  UiCard,
  UiNotice,
  UiPage,
  UiTabs,
  UiTag,
} from '@renderer/ui';
import { nameSourceText, signedFacts } from '@shared/names';
import { revealInvisible } from '@shared/text';
import { computed, ref } from 'vue';
import CaseActions from '../../audit/evidence/CaseActions.vue';
import FileAccreditation from '../accredit/FileAccreditation.vue';
import AccreditationList from './AccreditationList.vue';
import AnnotateDialog from './AnnotateDialog.vue';
import HistoryList from './HistoryList.vue';
import KeyList from './KeyList.vue';
import OrganisationActions from './OrganisationActions.vue';
import ProxyList from './ProxyList.vue';

const props = defineProps<{ did: string }>();
const viewpoint = useViewpoint();

const query = useQuery('registry.organisation', () => ({ ...viewpoint.input, did: props.did }));
const organisation = computed(() => query.data);
const canRefresh = computed(() => viewpoint.isPresent && props.did.startsWith('did:ebsi:'));
const refresh = useAction(async (call) => {
  await call('registry.refresh', { did: props.did });
  await query.reload();
});

const isAnnotating = ref(false);
const tab = useRouteText('tab');
const tabs = computed(() => [
  { value: 'accreditations', label: 'Accreditations', count: organisation.value?.accreditations.length },
  { value: 'keys', label: 'Keys', count: organisation.value?.keys.length },
  { value: 'proxies', label: 'Proxies', count: organisation.value?.proxies.length },
  { value: 'history', label: 'History', count: organisation.value?.history.length },
]);
</script>

<template>
  <UiPage :title="organisation?.name ?? 'Organisation'">
    <template #subtitle>
      <DidText :party="did" bare class="muted" />
      <p v-if="organisation" class="row about">
        <UiTag v-for="role in organisation.roles" :key="role">{{ ROLES[role] }}</UiTag>
        <span v-if="organisation.nameSource" class="muted small"
          >{{ revealInvisible(nameSourceText(organisation) ?? '') }}.</span
        >
        <NameTags :named="organisation" doubt-only />
        <PlainText v-if="signedFacts(organisation)" class="muted small" :text="signedFacts(organisation)" />
        <span v-if="organisation.lastSeen" class="muted small">
          Read from the registry <TimeText :time="organisation.lastSeen" relative />.
        </span>
      </p>
    </template>
    <template #actions>
      <UiButton
        v-if="organisation?.nameSource && viewpoint.isPresent"
        :to="{ path: '/organisations/directory', query: { entry: did } }"
      >
        Contacts
      </UiButton>
      <UiButton :icon="Pencil" :disabled="!organisation" @click="isAnnotating = true">Name and note</UiButton>
      <UiButton v-if="canRefresh" :icon="RefreshCw" label="Read it from the registry again" :action="refresh" />
    </template>
    <div v-if="viewpoint.isPresent" class="row acts no-print">
      <OrganisationActions :did />
      <FileAccreditation :did />
      <CaseActions :did />
    </div>
    <ActionStatus :action="refresh" />
    <QueryView v-slot="{ data }" :query>
      <UiNotice v-if="data.note" title="Your note"><PlainText :text="data.note" multiline /></UiNotice>
      <UiTabs
        v-if="data.presence === 'registered' || data.accreditations.length > 0"
        v-model="tab"
        label="About this organisation"
        :tabs
      >
        <template #accreditations><AccreditationList :accreditations="data.accreditations" /></template>
        <template #keys><KeyList :organisation="data" /></template>
        <template #proxies><ProxyList :proxies="data.proxies" /></template>
        <template #history><HistoryList :history="data.history" /></template>
      </UiTabs>
      <UiCard v-else>
        <EmptyState v-if="!did.startsWith('did:ebsi:')" title="Not an EBSI organisation" :icon="Building2">
          Only a did:ebsi can be registered and accredited. Holders use did:key, which no registry lists.
        </EmptyState>
        <EmptyState
          v-else
          :title="data.presence === 'unregistered' ? 'Not registered' : 'Not mirrored'"
          :icon="Building2"
        >
          {{
            data.presence === 'unregistered'
              ? 'When it was last read, the registry did not know this DID. Its invitation may still be open, or it may belong to another network.'
              : 'There is no record of this DID here, which does not mean that it is unregistered.'
          }}
          <template v-if="canRefresh" #actions>
            <UiButton variant="primary" :action="refresh">Ask the registry</UiButton>
          </template>
        </EmptyState>
      </UiCard>
      <AnnotateDialog v-if="isAnnotating" :organisation="data" @close="isAnnotating = false" @saved="query.reload" />
    </QueryView>
  </UiPage>
</template>

<style scoped>
.about {
  margin-top: 4px;
}
.acts:not(:has(*)) {
  display: none;
}
</style>
