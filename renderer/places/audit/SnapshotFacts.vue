<script setup lang="ts">
import { DidText, IdText, NamedText, PlainText, StatusBadge, TimeText, UiCard, UiFact, type Tone } from '@renderer/ui';
import { inConsole } from '@shared/console-words';
import type { SnapshotInfo } from '@shared/registry';
import { plural } from '@shared/text';
import SnapshotAnchor from './evidence/SnapshotAnchor.vue';

const TRUST: Record<NonNullable<SnapshotInfo['signer']>['trust'], { tone: Tone; word: string }> = {
  'own-mirror': { tone: 'good', word: 'Confirmed by your own mirror' },
  'did-key': { tone: 'good', word: 'Part of the signer’s DID' },
  'snapshot-only': { tone: 'warn', word: 'Only the snapshot vouches for it' },
};

defineProps<{ snapshot: SnapshotInfo }>();
</script>

<template>
  <UiCard :title="snapshot.fileName">
    <dl class="facts">
      <UiFact label="Signed by">
        <DidText v-if="snapshot.signer" :party="snapshot.signer.did" />
        <StatusBadge v-else tone="warn" word="Nobody: anyone could have made it" />
      </UiFact>
      <UiFact v-if="snapshot.signer" label="Signing key" class="row">
        <IdText :value="snapshot.signer.keyThumbprint" what="key thumbprint" />
        <StatusBadge v-bind="TRUST[snapshot.signer.trust]" />
      </UiFact>
      <UiFact label="Network" class="mono" :text="snapshot.network.baseUrl" />
      <UiFact label="Made"><TimeText :time="snapshot.createdAt" /></UiFact>
      <UiFact label="On the ledger"><SnapshotAnchor :snapshot /></UiFact>
      <UiFact label="Last synced"><TimeText :time="snapshot.syncedAt" none="Never" /></UiFact>
      <UiFact label="History from"><TimeText :time="snapshot.historyFrom" none="None" /></UiFact>
      <UiFact label="Holds">
        {{ plural(snapshot.counts.issuers, 'issuer') }}, {{ plural(snapshot.counts.attributes, 'attribute') }},
        {{ plural(snapshot.counts.didDocuments, 'DID document') }},
        {{ plural(snapshot.counts.statusLists, 'status list') }}
      </UiFact>
      <UiFact label="Gaps">
        <p v-for="gap in snapshot.gaps" :key="gap"><PlainText :text="inConsole(gap)" /></p>
        <template v-if="snapshot.gaps.length === 0">None</template>
      </UiFact>
      <UiFact label="SHA-256 of the file"><IdText :value="snapshot.id" what="digest" /></UiFact>
    </dl>
    <p class="muted">
      <NamedText :text="snapshot.provenance" brief />
      The signatures in it are checked again. It cannot prove that its maker left nothing out, nor that nothing has been
      revoked since.
    </p>
  </UiCard>
</template>
