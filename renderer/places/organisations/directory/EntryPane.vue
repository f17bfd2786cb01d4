<script setup lang="ts">
import { useAction, useQuery } from '@renderer/api';
import { DidText, FormDialog, PlainText, QueryView, TimeText, UiButton, UiCard } from '@renderer/ui';
import { contactText } from '@shared/directory';
import { computed, ref } from 'vue';
import EntryDialog from './EntryDialog.vue';

const props = defineProps<{ id: string }>();
const emit = defineEmits<{ removed: [] }>();
const opened = ref<'change' | 'remove'>();
const query = useQuery('directory.entry', () => ({ who: props.id }));

const facts = computed(() => {
  const row = query.data;
  if (!row) return [];
  const vouched = row.legalName && `${row.legalName}, vouched for by ${row.vouchedBy?.name ?? row.vouchedBy?.did}`;
  const all = [
    ['Legal name', vouched],
    ['Register numbers', row.identifiers.join(', ')],
    ['Contact', contactText(row)],
    ...Object.entries(row.columns),
    ['Note', row.note],
  ];
  return all.flatMap(([label = '', text]) => (text ? { label, text } : []));
});

const remove = useAction(async (call) => {
  await call('directory.remove', { who: props.id });
  opened.value = undefined;
  emit('removed');
});
</script>

<template>
  <UiCard title="Entry">
    <template #actions>
      <UiButton compact :disabled="!query.data" @click="opened = 'change'">Change…</UiButton>
      <UiButton compact @click="opened = 'remove'">Remove…</UiButton>
    </template>
    <QueryView v-slot="{ data }" :query>
      <dl class="facts">
        <dt>Organisation</dt>
        <dd v-if="data.did"><DidText :did="data.did" :name="data.name" :name-source="data.nameSource" link /></dd>
        <dd v-else><PlainText :text="`${data.name}, which awaits its DID`" /></dd>
        <template v-for="({ label, text }, index) in facts" :key="index">
          <dt><PlainText :text="label" /></dt>
          <dd><PlainText :text multiline /></dd>
        </template>
        <template v-for="{ name, until } in data.formerNames" :key="name">
          <dt>Formerly</dt>
          <dd><PlainText :text="name" />, until <TimeText :time="until" day /></dd>
        </template>
      </dl>
      <EntryDialog v-if="opened === 'change'" :row="data" @close="opened = undefined" />
    </QueryView>
    <FormDialog
      v-if="opened === 'remove'"
      title="Remove the entry"
      description="Its contacts, notes and former names are forgotten. Its accreditations stay as they are."
      :action="remove"
      submit="Remove"
      danger
      @close="opened = undefined"
    />
  </UiCard>
</template>
