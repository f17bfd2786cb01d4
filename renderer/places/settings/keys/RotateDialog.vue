<script setup lang="ts">
import { useAction } from '@renderer/api';
import { review } from '@renderer/review';
import { FormDialog, SelectField } from '@renderer/ui';
import type { Identity, IdentityKey } from '@shared/identity';
import { ref } from 'vue';
import KeyPlaceField from './KeyPlaceField.vue';
import { placeOf, sameToken } from './key-place';

const ENDS = [
  { value: 0, label: 'Now' },
  { value: 30, label: 'In 30 days' },
  { value: 365, label: 'In a year' },
];

const props = defineProps<{ identity: Identity; old: IdentityKey }>();
const emit = defineEmits<{ close: [] }>();
const isSigning = props.old.role === 'signing';
const graceDays = ref(30);
const place = ref(sameToken(props.old));

const rotate = useAction(async (call) => {
  const request = { as: props.identity.did, key: props.old.id, graceDays: isSigning ? graceDays.value : undefined };
  if (await review(await call('dids.rotate', { ...request, ...placeOf(place.value) }))) emit('close');
});
</script>

<template>
  <FormDialog :title="`Rotate the ${old.role} key`" submit="Review" :action="rotate" @close="emit('close')">
    <p v-if="old.role === 'encryption'">
      A new key goes on the card, and nothing is sent to the network. The old key still opens invitations that were made
      for it.
    </p>
    <ol v-else>
      <li>A new key is made here, and added to the DID.</li>
      <li>Trustdesk checks that the DID stays under your control.</li>
      <li>Only then does the old key end. It is kept, and signs nothing more.</li>
    </ol>
    <KeyPlaceField v-model="place" label="Keep the new key" :offer-same="Boolean(old.token)" offer-existing />
    <SelectField
      v-if="isSigning"
      v-model="graceDays"
      label="The old key ends"
      hint="EBSI’s own libraries refuse what a key signed once it has ended, so leave time to issue that again."
      :options="ENDS"
    />
    <p class="muted">If someone else may have the key, use “A key was stolen” instead.</p>
  </FormDialog>
</template>
