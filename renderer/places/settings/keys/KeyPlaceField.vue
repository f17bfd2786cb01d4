<script setup lang="ts">
import { useAction, useQuery } from '@renderer/api';
import { ActionStatus, SelectField, UiButton } from '@renderer/ui';
import { computed, ref, watch } from 'vue';
import { SAME } from './key-place';
import { shortPrint } from './words';

const props = defineProps<{ label: string; offerSame?: boolean; offerExisting?: boolean; none?: string }>();
/** The URI of a token or of a key on it, or `SAME`. Nothing for software. */
const model = defineModel<string | undefined>();
const place = ref(model.value ?? '');
const key = ref('');

const found = useQuery('tokens.list', {}, { live: false });
const onToken = useAction((call) => call('tokens.keys', { uri: place.value }));

const places = computed(() => [
  ...(props.offerSame ? [{ value: SAME, label: 'On the same token as before' }] : []),
  { value: '', label: props.none ?? 'On this computer' },
  ...(found.data?.tokens ?? []).map(({ uri, label, serial }) => ({
    value: uri,
    label: `On the token ${label} (${serial})`,
  })),
]);
const keys = computed(() => [
  { value: '', label: 'None: make new ones' },
  ...(onToken.result ?? [])
    .filter(({ usedBy }) => !usedBy)
    .map(({ uri, fingerprint, algorithm }) => ({ value: uri, label: `${shortPrint(fingerprint)} (${algorithm})` })),
]);
const isToken = computed(() => place.value !== '' && place.value !== SAME);
const hint = computed(() => {
  if (isToken.value) return 'A key never leaves its token, so no backup can hold it.';
  return found.data?.tokens.length === 0 ? (found.data.problems[0] ?? 'No hardware token was found.') : undefined;
});

watch(place, () => {
  key.value = '';
  onToken.reset();
});
watch([place, key], () => (model.value = key.value || place.value || undefined));
</script>

<template>
  <div class="stack tight">
    <SelectField v-model="place" :label :options="places" :hint />
    <SelectField v-if="onToken.result" v-model="key" label="Use a key that is on it" :options="keys" />
    <div v-else class="row">
      <UiButton v-if="isToken && offerExisting" compact @click="onToken.run()">Use a key that is on it</UiButton>
      <UiButton v-else-if="!isToken" compact variant="quiet" @click="found.reload()">Look for tokens</UiButton>
    </div>
    <ActionStatus :action="onToken" />
  </div>
</template>
