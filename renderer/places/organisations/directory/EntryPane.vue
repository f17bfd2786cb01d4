<script setup lang="ts">
import { useQuery, type Caller } from '@renderer/api';
import { ConfirmButton, DidText, PlainText, QueryView, TimeText, UiButton, UiCard, UiFact } from '@renderer/ui';
import { contactText } from '@shared/directory';
import { legalNameText } from '@shared/names';
import { computed, ref } from 'vue';
import EntryDialog from './EntryDialog.vue';

const props = defineProps<{ id: string }>();
const emit = defineEmits<{ removed: [] }>();
const isChanging = ref(false);
const query = useQuery('directory.entry', () => ({ who: props.id }));

const facts = computed(() => {
  const row = query.data;
  if (!row) return [];
  const all = [
    ['Legal name', legalNameText(row)],
    ['Register numbers', row.identifiers.join(', ')],
    ['Contact', contactText(row)],
    ...Object.entries(row.columns),
    ['Note', row.note],
  ];
  return all.flatMap(([label = '', text]) => (text ? { label, text } : []));
});

const remove = (call: Caller) => call('directory.remove', { who: props.id }).then(() => emit('removed'));
</script>

<template>
  <UiCard title="Entry">
    <template #actions>
      <UiButton compact :disabled="!query.data" @click="isChanging = true">Change…</UiButton>
      <ConfirmButton
        label="Remove…"
        title="Remove the entry"
        description="Its contacts, notes and former names are forgotten. Its accreditations stay as they are."
        submit="Remove"
        :work="remove"
        compact
      />
    </template>
    <QueryView v-slot="{ data }" :query>
      <dl class="facts">
        <UiFact v-if="data.did" label="Organisation"><DidText :party="{ ...data, did: data.did }" link /></UiFact>
        <UiFact v-else label="Organisation" :text="`${data.name}, which awaits its DID`" />
        <UiFact v-for="({ label, text }, index) in facts" :key="index" :label :text multiline />
        <UiFact v-for="{ name, until } in data.formerNames" :key="name" label="Formerly">
          <PlainText :text="name" />, until <TimeText :time="until" day />
        </UiFact>
      </dl>
      <EntryDialog v-if="isChanging" :row="data" @close="isChanging = false" />
    </QueryView>
  </UiCard>
</template>
