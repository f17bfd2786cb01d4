<script setup lang="ts">
import { DidText, IdText, PlainText, TimeText, UiCard } from '@renderer/ui';
import type { JournalEntry } from '@shared/api/jobs';

defineProps<{ entry: JournalEntry }>();
</script>

<template>
  <UiCard :title="`Entry ${entry.sequence}`" role="region" aria-label="Entry">
    <dl class="facts">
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
      <template v-if="entry.jobId">
        <dt>Job</dt>
        <dd>
          <RouterLink :to="{ path: '/activity', query: { job: entry.jobId } }">Open in Activity</RouterLink>
        </dd>
      </template>
    </dl>
  </UiCard>
</template>
