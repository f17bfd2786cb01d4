<script setup lang="ts">
import { utcOf } from '@renderer/format/time';
import { FileDrop, FormDialog, TextField, UiNotice } from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import { PUBLIC_FOR_GOOD } from '@shared/cases';
import { reactive, shallowRef } from 'vue';
import { optional, useSigning } from './signing';

const { id } = defineProps<{ id: string }>();
const emit = defineEmits<{ close: [] }>();
const form = reactive({ title: '', text: '', origin: '', reference: '', at: '' });
const file = shallowRef<FileHandle>();

const add = useSigning(
  (call, as) =>
    call('cases.addEvent', {
      as,
      id,
      title: form.title,
      text: optional(form.text),
      file: file.value,
      origin: optional(form.origin),
      reference: optional(form.reference),
      at: utcOf(form.at),
    }),
  () => emit('close'),
);
</script>

<template>
  <FormDialog title="Add an event" submit="Review" :action="add" :disabled="!form.title.trim()" @close="emit('close')">
    <TextField v-model="form.title" label="Title" maxlength="200" />
    <TextField v-model="form.text" label="Text (optional)" :rows="3" />
    <FileDrop v-model:file="file" label="Refer to a file">
      <p class="muted">Only its hash is written.</p>
    </FileDrop>
    <details>
      <summary>Origin, reference and time</summary>
      <div class="fields">
        <TextField v-model="form.origin" label="Origin" maxlength="200" />
        <TextField v-model="form.reference" label="Reference" hint="Unique in the case file." maxlength="500" />
        <TextField
          v-model="form.at"
          label="A time of your own (UTC)"
          hint="In place of the block’s."
          type="datetime-local"
          max="9999-12-31T00:00"
        />
      </div>
    </details>
    <UiNotice tone="warn">{{ PUBLIC_FOR_GOOD }}</UiNotice>
  </FormDialog>
</template>
