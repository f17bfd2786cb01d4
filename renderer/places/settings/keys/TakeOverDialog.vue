<script setup lang="ts">
import { useAction } from '@renderer/api';
import { review } from '@renderer/review';
import { FileDrop, FormDialog } from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import type { DidView } from '@shared/dids';
import { ref, shallowRef } from 'vue';
import { newEnding } from './ending';
import EndingFields from './EndingFields.vue';
import { placeOf } from './key-place';
import KeyPlaceField from './KeyPlaceField.vue';

const WORDS = {
  finish: {
    title: 'Finish the handover',
    description: 'Step 3 of 3. Every key that this workspace does not hold ends, and what they signed is signed again.',
  },
  replace: {
    title: 'Replace every key',
    description:
      'For a successor at this computer. New keys are made, all others end, and what they signed is signed again.',
  },
};

const props = defineProps<{ view: DidView; kind: 'finish' | 'replace' }>();
const emit = defineEmits<{ close: []; done: [] }>();
const file = shallowRef<FileHandle>();
const place = ref<string>();
const ending = ref(newEnding());

const takeOver = useAction(async (call) => {
  const request = { as: props.view.did, ...ending.value };
  const planned = file.value
    ? await call('handover.finish', { ...request, file: file.value })
    : await call('handover.replace', { ...request, ...placeOf(place.value) });
  if (await review(planned)) emit('done');
});
</script>

<template>
  <FormDialog
    v-bind="WORDS[kind]"
    submit="Review"
    danger
    :action="takeOver"
    :disabled="kind === 'finish' && !file"
    @close="emit('close')"
  >
    <FileDrop v-if="kind === 'finish'" v-model:file="file" label="Choose the handover file" />
    <KeyPlaceField v-else v-model="place" label="Keep the new keys" />
    <EndingFields v-model="ending" :view />
  </FormDialog>
</template>
