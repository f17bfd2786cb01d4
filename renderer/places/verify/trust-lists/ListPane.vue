<script setup lang="ts">
import { OpenFileButton, RemoveButton, TimeText, UiButton, UiCard, UiFact, UiNotice } from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import { plural } from '@shared/text';
import type { StoredList } from '@shared/trusted-lists';
import ListFacts from './ListFacts.vue';

defineProps<{ list: StoredList; busy: boolean }>();
defineEmits<{ update: [file?: FileHandle] }>();
</script>

<template>
  <UiCard :title="list.name" :aria-label="list.name">
    <template #actions>
      <UiButton v-if="list.url ?? list.parent" :busy @click="$emit('update')">Update</UiButton>
      <OpenFileButton label="Update from a file" :busy @file="$emit('update', $event)" />
      <RemoveButton noun="list" :name="list.name" :work="(call) => call('trust-lists.remove', { name: list.name })">
        {{ list.pointers > 0 ? 'Its national lists go with it.' : '' }} Nobody will vouch here for the issuers in it.
      </RemoveButton>
    </template>
    <UiNotice v-if="list.disowned || list.stale" tone="warn" title="It vouches for nobody now">
      <template v-if="list.disowned">Its list of lists no longer names its signer. Update it.</template>
      <template v-else-if="list.parent">It, or its list of lists, is out of date. Update both.</template>
      <template v-else>It is out of date. It still counts for a moment at which it was not.</template>
    </UiNotice>
    <ListFacts :list :signer="list.signer">
      <UiFact
        label="May sign it"
        :text="list.parent ? `Whoever ${list.parent} names` : plural(list.pins.length, 'pinned signer')"
      />
      <UiFact v-if="list.url" label="Address" :text="list.url" />
      <UiFact label="Stored"><TimeText :time="list.storedAt" relative /></UiFact>
    </ListFacts>
  </UiCard>
</template>
