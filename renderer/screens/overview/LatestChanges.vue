<script setup lang="ts">
import { useQuery } from '@renderer/api';
import { DidText, PlainText, TimeText, UiCard } from '@renderer/ui';

const changes = useQuery('registry.changes', { limit: 5 });
</script>

<template>
  <UiCard v-if="changes.data?.total" title="Latest changes">
    <ol class="divided">
      <li v-for="({ subject, message, seenAt, ours }, index) in changes.data.items" :key="index">
        <p class="row">
          <DidText
            v-if="subject"
            class="grow"
            :did="subject.did"
            :name="subject.name"
            :name-source="subject.nameSource"
            short
            link
          />
          <span class="muted small"><TimeText :time="seenAt" relative />{{ ours ? ', from this workspace' : '' }}</span>
        </p>
        <p><PlainText :text="message" /></p>
      </li>
    </ol>
  </UiCard>
</template>
