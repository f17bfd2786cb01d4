<script setup lang="ts">
import { DidText, IdText, PlainText, TimeText } from '@renderer/ui';
import type { JournalEntry } from '@shared/api/jobs';

defineProps<{ entry?: JournalEntry }>();
</script>

<template>
  <dl v-if="entry" class="facts">
    <dt>Entry</dt>
    <dd>{{ entry.sequence }}</dd>
    <dt>What</dt>
    <dd><PlainText :text="entry.what" /></dd>
    <dt>Why</dt>
    <dd><PlainText :text="entry.why" /></dd>
    <dt>When</dt>
    <dd><TimeText :time="entry.at" /></dd>
    <dt>Signer</dt>
    <dd><DidText :did="entry.signer" :name="entry.signerName" short link /></dd>
    <dt>Key</dt>
    <dd><IdText :value="entry.keyId" what="key id" short /></dd>
    <dt>System user</dt>
    <dd><PlainText :text="entry.operator" /></dd>
    <dt>{{ entry.kind === 'transaction' ? 'Transaction' : 'SHA-256' }}</dt>
    <dd><IdText :value="entry.digest" what="digest" /></dd>
    <dt>Entry's hash</dt>
    <dd><IdText :value="entry.hash" what="entry's hash" /></dd>
  </dl>
</template>
