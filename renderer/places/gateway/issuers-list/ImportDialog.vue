<script setup lang="ts">
import { useAction } from '@renderer/api';
import { ActionStatus, CheckField, PlainText, TextField, UiButton, UiDialog, UiNotice } from '@renderer/ui';
import { plural } from '@shared/text';
import { reactive } from 'vue';

const MOST_NAMED = 10;

const emit = defineEmits<{ imported: []; close: [] }>();

const input = reactive({ url: '', replace: false });
const run = useAction(async (call) => {
  const result = await call('gateway.importIssuers', { url: input.url.trim(), replace: input.replace });
  emit('imported');
  return result;
});
</script>

<template>
  <UiDialog
    open
    title="Import issuers"
    description="Copies every issuer from a running FIWARE Trusted Issuers List, or none if one cannot be read."
    @update:open="emit('close')"
    @submit="run.run()"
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
    <ActionStatus :action="run" />
    <div role="status">
      <UiNotice
        v-if="run.result"
        :tone="run.result.kept.length > 0 || run.result.leftOut ? 'warn' : 'good'"
        :title="`${run.result.added} added, ${run.result.replaced} replaced, ${run.result.unchanged} unchanged`"
      >
        <template v-if="run.result.kept.length > 0">
          <p>
            {{ plural(run.result.kept.length, 'issuer differs and was', 'issuers differ and were') }} left unchanged:
          </p>
          <p v-for="did in run.result.kept.slice(0, MOST_NAMED)" :key="did"><PlainText class="mono" :text="did" /></p>
        </template>
        <template v-if="run.result.leftOut">
          <p>
            {{ plural(run.result.leftOut.length, 'issuer was', 'issuers were') }} left out, because the list does not
            tell which scope granted what. Grant the permissions again here:
          </p>
          <p v-for="did in run.result.leftOut.slice(0, MOST_NAMED)" :key="did">
            <PlainText class="mono" :text="did" />
          </p>
        </template>
      </UiNotice>
    </div>
    <template #actions>
      <UiButton @click="emit('close')">{{ run.result ? 'Done' : 'Cancel' }}</UiButton>
      <UiButton variant="primary" type="submit" :busy="run.pending">Import the issuers</UiButton>
    </template>
  </UiDialog>
</template>
