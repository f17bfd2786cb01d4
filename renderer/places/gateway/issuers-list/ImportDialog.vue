<script setup lang="ts">
import { useAction } from '@renderer/api';
import { CheckField, DidText, FormDialog, TextField, UiButton, UiNotice } from '@renderer/ui';
import { plural } from '@shared/text';
import { computed, reactive } from 'vue';

const MOST_NAMED = 10;

const emit = defineEmits<{ close: [] }>();

const input = reactive({ url: '', replace: false });
const run = useAction((call) => call('gateway.importIssuers', input));
const remarks = computed(() => {
  const { kept = [], leftOut = [] } = run.result ?? {};
  return [
    { dids: kept, why: 'listed here with other permissions, and left unchanged' },
    { dids: leftOut, why: 'left out, because the list does not tell which scope granted what. Grant those again here' },
  ].filter(({ dids }) => dids.length > 0);
});
</script>

<template>
  <FormDialog
    title="Import issuers"
    description="Copies every issuer from a running FIWARE Trusted Issuers List, or none if one cannot be read."
    submit="Import the issuers"
    :action="run"
    @close="emit('close')"
  >
    <TextField
      v-model="input.url"
      label="Address of the list"
      placeholder="http://til.example:8080"
      type="url"
      mono
      required
      autofocus
    />
    <CheckField v-model="input.replace" label="Replace issuers that are listed here with other permissions" />
    <UiNotice
      v-if="run.result"
      role="status"
      :tone="remarks.length > 0 ? 'warn' : 'good'"
      :title="`${run.result.added} added, ${run.result.replaced} replaced, ${run.result.unchanged} unchanged`"
    >
      <template v-for="{ dids, why } in remarks" :key="why">
        <p>{{ plural(dids.length, 'issuer was', 'issuers were') }} {{ why }}:</p>
        <p v-for="did in dids.slice(0, MOST_NAMED)" :key="did"><DidText :party="did" short /></p>
      </template>
      <template #actions><UiButton @click="emit('close')">Done</UiButton></template>
    </UiNotice>
  </FormDialog>
</template>
