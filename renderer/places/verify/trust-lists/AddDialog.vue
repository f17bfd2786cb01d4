<script setup lang="ts">
import { useAction, useQuery } from '@renderer/api';
import { linesIn } from '@renderer/format/typed-lists';
import { VERDICTS } from '@renderer/format/verdicts';
import { FileDrop, FormDialog, QueryView, TextField, UiNotice } from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import { readFingerprint, type ListUpdate } from '@shared/trusted-lists';
import { computed, ref, shallowRef } from 'vue';
import ListFacts from './ListFacts.vue';

const emit = defineEmits<{ close: [updates?: ListUpdate[]] }>();
const [address, journal, fingerprints] = [ref(''), ref(''), ref('')];
const file = shallowRef<FileHandle>();
const certificates = shallowRef<FileHandle[]>([]);

const lines = computed(() => linesIn(fingerprints.value));
const signers = computed(() => [...lines.value.flatMap((line) => readFingerprint(line) ?? []), ...certificates.value]);
const fault = computed(() =>
  lines.value.every(readFingerprint) ? undefined : 'Each line must be a fingerprint of 64 hex digits.',
);
const source = computed(() => file.value ?? address.value.trim());
const checked = useQuery('trust-lists.check', () => file.value && { file: file.value, signers: signers.value }, {
  live: false,
});

function choose(chosen: FileHandle): void {
  file.value = chosen;
  address.value = '';
}

const add = useAction(async (call) => {
  const notice = (!file.value && journal.value.trim()) || undefined;
  emit('close', await call('trust-lists.add', { source: source.value, signers: signers.value, journal: notice }));
});
</script>

<template>
  <FormDialog
    title="Add or check a trusted list"
    description="A file is checked at once, and nothing is stored until you add it."
    :action="add"
    submit="Add the list"
    :disabled="!source || fault !== undefined"
    wide
    @close="emit('close')"
  >
    <FileDrop label="Choose a list" :file @update:file="choose">
      <TextField v-model="address" label="Address" placeholder="https://" maxlength="2000" @input="file = undefined" />
    </FileDrop>
    <FileDrop v-model:files="certificates" label="Choose certificates" accept=".pem,.crt,.cer,.der" multiple>
      <TextField
        v-model="fingerprints"
        label="Who may sign it"
        hint="SHA-256 fingerprints, one a line. Take them from the publisher, never from the list. A national list needs none once the list of lists is stored."
        :error="fault"
        :rows="2"
        mono
      />
    </FileDrop>
    <TextField
      v-if="address"
      v-model="journal"
      label="Notice in the Official Journal"
      placeholder="Optional"
      hint="For the EU list of lists: the address of the notice that gives these signers. Later changes of signer are then followed."
    />
    <QueryView v-if="file" v-slot="{ data }" :query="checked">
      <UiNotice
        role="status"
        :tone="VERDICTS[data.verdict].tone"
        :title="VERDICTS[data.verdict].word"
        :text="data.summary"
      />
      <ListFacts v-if="data.signer" :list="data" :signer="data.signer" />
    </QueryView>
  </FormDialog>
</template>
