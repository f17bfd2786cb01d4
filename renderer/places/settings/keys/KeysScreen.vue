<script setup lang="ts">
import { FileKey, KeyRound, Plus } from '@lucide/vue';
import { useRouteText } from '@renderer/api';
import { useActing } from '@renderer/stores/acting';
import { DataTable, EmptyState, ErrorNote, UiButton, UiCard, UiPage, UiSkeleton, type Column } from '@renderer/ui';
import type { Identity } from '@shared/identity';
import { computed, type Component } from 'vue';
import { useRouter } from 'vue-router';
import BackupCard from './BackupCard.vue';
import BackupDialog from './BackupDialog.vue';
import CreateDialog from './CreateDialog.vue';
import IdentityPane from './IdentityPane.vue';
import ImportDialog from './ImportDialog.vue';
import OtherNetworks from './OtherNetworks.vue';
import PassphraseDialog from './PassphraseDialog.vue';
import RecoverDialog from './RecoverDialog.vue';
import RequestDialog from './RequestDialog.vue';
import RestoreDialog from './RestoreDialog.vue';
import StorageCard from './StorageCard.vue';

const DIALOGS = new Map<string, Component>([
  ['create', CreateDialog],
  ['import', ImportDialog],
  ['backup', BackupDialog],
  ['restore', RestoreDialog],
  ['succeed', RequestDialog],
  ['recover', RecoverDialog],
  ['passphrase', PassphraseDialog],
]);
const COLUMNS: Column<Identity>[] = [
  { key: 'name', label: 'Identity' },
  { key: 'method', label: 'Kind', width: 110, text: ({ method }) => (method === 'key' ? 'Person' : 'Organisation') },
];

const router = useRouter();
const acting = useActing();
const dialog = useRouteText('do');
const chosen = useRouteText('did');
const selected = computed(() => acting.identities.find(({ did }) => did === chosen.value) ?? acting.identity);

function close(added?: Identity): void {
  void router.replace({ query: { did: added?.did ?? (chosen.value || undefined) } });
}
</script>

<template>
  <UiPage
    title="Keys"
    description="The identities that this workspace signs as. Stored private keys never reach this window."
  >
    <template #actions>
      <UiButton :icon="FileKey" @click="dialog = 'import'">Import keys</UiButton>
      <UiButton variant="primary" :icon="Plus" @click="dialog = 'create'">Create an identity</UiButton>
    </template>
    <ErrorNote :error="acting.error" />
    <OtherNetworks />
    <div class="split">
      <div class="stack">
        <DataTable
          v-if="selected"
          label="Identities"
          :columns="COLUMNS"
          :rows="acting.identities"
          :max-rows="8"
          :is-selected="({ did }) => did === selected?.did"
          @select="chosen = $event.did"
        />
        <StorageCard @change-passphrase="dialog = 'passphrase'" />
        <BackupCard @open="dialog = $event" />
        <UiCard title="Take over a DID">
          <div class="row">
            <UiButton @click="dialog = 'succeed'">Succeed a key holder</UiButton>
            <UiButton @click="dialog = 'recover'">Use a recovery key</UiButton>
          </div>
        </UiCard>
      </div>
      <IdentityPane v-if="selected" :key="selected.did" :identity="selected" />
      <EmptyState v-else-if="acting.ready" title="No identity on this network yet" :icon="KeyRound">
        Create one, or import the keys that you have. Verifying and auditing need none.
      </EmptyState>
      <UiSkeleton v-else-if="!acting.error" />
    </div>
    <component :is="DIALOGS.get(dialog)" v-if="DIALOGS.has(dialog)" @close="close" />
  </UiPage>
</template>

<style scoped>
@container page (width >= 760px) {
  .split {
    grid-template-columns: 300px minmax(0, 1fr);
  }
}
</style>
