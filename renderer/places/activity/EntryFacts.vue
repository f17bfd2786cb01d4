<script setup lang="ts">
import { DidText, IdText, TimeText, UiFact } from '@renderer/ui';
import type { JournalEntry } from '@shared/api/jobs';

defineProps<{ entry?: JournalEntry }>();
</script>

<template>
  <dl v-if="entry" class="facts">
    <UiFact label="Entry">{{ entry.sequence }}</UiFact>
    <UiFact label="What" :text="entry.what" />
    <UiFact label="Why" :text="entry.why" />
    <UiFact label="When"><TimeText :time="entry.at" /></UiFact>
    <UiFact label="Signer"><DidText :party="{ did: entry.signer, name: entry.signerName }" short link /></UiFact>
    <UiFact label="Key"><IdText :value="entry.keyId" what="key id" short /></UiFact>
    <UiFact label="System user" :text="entry.operator" />
    <UiFact :label="entry.kind === 'transaction' ? 'Transaction' : 'SHA-256'">
      <IdText :value="entry.digest" what="digest" />
    </UiFact>
    <UiFact label="Entry's hash"><IdText :value="entry.hash" what="entry's hash" /></UiFact>
  </dl>
</template>
