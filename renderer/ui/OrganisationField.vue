<script setup lang="ts">
import { refDebounced } from '@vueuse/core';
import { computed, nextTick, ref, useTemplateRef } from 'vue';
import { useQuery } from '../api';
import DidText from './DidText.vue';
import PartyName from './PartyName.vue';
import TextField from './TextField.vue';
import UiButton from './UiButton.vue';

const MOST_OFFERED = 5;

defineOptions({ inheritAttrs: false });
defineProps<{ label: string }>();
/** The DID of the organisation that was picked, or else what was typed, which the operation resolves. */
const party = defineModel<string>({ required: true });

const typed = refDebounced(party, 100);
const found = useQuery(
  'registry.search',
  () => (/^(?!did:)[^{]{2,200}$/.test(typed.value) ? { text: typed.value, limit: MOST_OFFERED } : undefined),
  { live: false, keepPrevious: true },
);
const wasTyped = ref(false);
const isPicked = computed(() => !wasTyped.value && /^did:ebsi:\w+$/.test(party.value));
const field = useTemplateRef('field');

async function pick(did: string): Promise<void> {
  wasTyped.value = false;
  party.value = did;
  await nextTick();
  field.value?.querySelector<HTMLElement>('input, .other')?.focus();
}
</script>

<template>
  <div ref="field" class="stack tight">
    <fieldset v-if="isPicked">
      <legend>{{ label }}</legend>
      <div class="row between">
        <DidText class="grow" :party />
        <UiButton class="other" compact @click="pick('')">Choose another</UiButton>
      </div>
    </fieldset>
    <template v-else>
      <TextField v-model="party" :label placeholder="Its name" v-bind="$attrs" @input="wasTyped = true" />
      <div v-if="party && found.data?.length" class="row" role="group" aria-label="Organisations with that name">
        <UiButton v-for="one in found.data" :key="one.did" compact @click="pick(one.did)">
          <PartyName :party="one" />
        </UiButton>
      </div>
    </template>
  </div>
</template>
