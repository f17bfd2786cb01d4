<script lang="ts">
export type RecordEdit =
  | { change: 'create' }
  | { change: 'add-version' | 'add-owner'; record: string }
  | { change: 'append' | 'note'; record: string; version: number };
</script>

<script setup lang="ts">
import { utcOf } from '@renderer/format/time';
import { FileDrop, FormDialog, OrganisationField, TextField } from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import type { RecordChange } from '@shared/api/timestamps';
import { filesText, MAX_NOTE_LENGTH } from '@shared/timestamps';
import { computed, reactive, shallowRef } from 'vue';
import { optional, useSigning } from './signing';

const TITLES = {
  create: 'Start a record',
  'add-version': 'Add a version',
  append: 'Add files to a version',
  note: 'Add a note',
  'add-owner': 'Add an owner',
};

const { edit } = defineProps<{ edit: RecordEdit }>();
const emit = defineEmits<{ close: [record?: string] }>();
const form = reactive({ title: '', note: '', owner: '', from: '', until: '' });
const files = shallowRef<FileHandle[]>([]);

const change = computed((): RecordChange | undefined => {
  const note = optional(form.note);
  const content = files.value.length > 0 ? { files: files.value, note } : undefined;
  switch (edit.change) {
    case 'create':
      return content && { change: 'create', title: optional(form.title), ...content };
    case 'add-version':
      return content && { ...edit, change: 'add-version', ...content };
    case 'append':
      return content && { ...edit, change: 'append', ...content };
    case 'note':
      return note === undefined ? undefined : { ...edit, change: 'note', note };
    default: {
      const period = { from: utcOf(form.from), until: utcOf(form.until) };
      return form.owner.trim() ? { ...edit, change: 'add-owner', owner: form.owner, ...period } : undefined;
    }
  }
});

const save = useSigning(
  async (call, as) => change.value && call('timestamps.changeRecord', { as, change: change.value }),
  ({ result }) => emit('close', (result as { record: string }).record),
);
</script>

<template>
  <FormDialog :title="TITLES[edit.change]" submit="Review" :action="save" :disabled="!change" @close="emit('close')">
    <template v-if="edit.change === 'add-owner'">
      <OrganisationField
        v-model="form.owner"
        label="Owner"
        hint="A name, a DID or an address. Any owner can revoke any other."
      />
      <div class="fields">
        <TextField v-model="form.from" label="From (UTC, optional)" type="datetime-local" max="9999-12-31T00:00" />
        <TextField v-model="form.until" label="Until (UTC, optional)" type="datetime-local" max="9999-12-31T00:00" />
      </div>
    </template>
    <template v-else>
      <FileDrop
        v-if="edit.change !== 'note'"
        label="Choose files"
        multiple
        :chosen="files.length > 0 ? filesText(files.map(({ name }) => name)) : undefined"
        @update:files="files = $event"
      />
      <TextField v-if="edit.change === 'create'" v-model="form.title" label="Public title (optional)" maxlength="200" />
      <TextField
        v-model="form.note"
        :label="edit.change === 'note' ? 'Public note' : 'Public note (optional)'"
        :rows="2"
        :maxlength="MAX_NOTE_LENGTH"
      />
    </template>
  </FormDialog>
</template>
