<script setup lang="ts">
import { DidText, IdText, PlainText, StatusBadge, TimeText, UiCard, type Tone } from '@renderer/ui';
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
      <dt>Signed by</dt>
      <dd>
        <DidText v-if="snapshot.signer" :did="snapshot.signer.did" />
        <StatusBadge v-else tone="warn">Nobody: anyone could have made it</StatusBadge>
      </dd>
      <template v-if="snapshot.signer">
        <dt>Signing key</dt>
        <dd class="row">
          <IdText :value="snapshot.signer.keyThumbprint" what="key thumbprint" />
          <StatusBadge :tone="TRUST[snapshot.signer.trust].tone">{{ TRUST[snapshot.signer.trust].word }}</StatusBadge>
        </dd>
      </template>
      <dt>Network</dt>
      <dd><PlainText class="mono" :text="snapshot.network.baseUrl" /></dd>
      <dt>Made</dt>
      <dd><TimeText :time="snapshot.createdAt" /></dd>
      <dt>On the ledger</dt>
      <dd><SnapshotAnchor :snapshot /></dd>
      <dt>Last synced</dt>
      <dd><TimeText :time="snapshot.syncedAt" none="Never" /></dd>
      <dt>History from</dt>
      <dd><TimeText :time="snapshot.historyFrom" none="None" /></dd>
      <dt>Holds</dt>
      <dd>
        {{ plural(snapshot.counts.issuers, 'issuer') }}, {{ plural(snapshot.counts.attributes, 'attribute') }},
        {{ plural(snapshot.counts.didDocuments, 'DID document') }},
        {{ plural(snapshot.counts.statusLists, 'status list') }}
      </dd>
      <dt>Gaps</dt>
      <dd>
        <p v-for="gap in snapshot.gaps" :key="gap"><PlainText :text="inConsole(gap)" /></p>
        <template v-if="snapshot.gaps.length === 0">None</template>
      </dd>
      <dt>SHA-256 of the file</dt>
      <dd><IdText :value="snapshot.id" what="digest" /></dd>
    </dl>
    <p class="muted">
      <NamedText :text="snapshot.provenance" brief />
      The signatures in it are checked again. It cannot prove that its maker left nothing out, nor that nothing has been
      revoked since.
    </p>
  </UiCard>
</template>
