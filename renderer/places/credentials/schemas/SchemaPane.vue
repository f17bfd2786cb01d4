<script setup lang="ts">
import { useQuery } from '@renderer/api';
import { IdText, JsonView, PlainText, QueryView, SaveButton, ShortTable, UiCard, UiTabs } from '@renderer/ui';

const TABS = [
  { value: 'claims', label: 'Claims' },
  { value: 'json', label: 'JSON' },
] as const;

const props = defineProps<{ id: string }>();
const schema = useQuery('schemas.get', { id: props.id }, { live: false });
</script>

<template>
  <UiCard role="region" aria-label="Selected schema">
    <QueryView v-slot="{ data }" :query="schema">
      <div class="row between">
        <h2 class="grow"><PlainText :text="data.title ?? 'Untitled'" /></h2>
        <SaveButton :file="data.file" compact />
      </div>
      <p v-if="data.description" class="muted"><PlainText :text="data.description" /></p>
      <IdText :value="data.multibaseId" what="schema’s id" />
      <UiTabs label="Schema" :tabs="TABS">
        <template #claims>
          <p v-if="data.fields.length === 0" class="muted">
            It describes no claims about the holder, so any may be given.
          </p>
          <ShortTable v-else :headings="['Claim', 'Title', 'Kind']">
            <tr v-for="{ name, title, kind, required } in data.fields" :key="name">
              <td><PlainText class="mono" :text="name" /></td>
              <td><PlainText :text="title" /></td>
              <td>{{ kind }}{{ required ? ', required' : '' }}</td>
            </tr>
          </ShortTable>
        </template>
        <template #json><JsonView label="The schema" :value="data.schema" /></template>
      </UiTabs>
    </QueryView>
  </UiCard>
</template>
