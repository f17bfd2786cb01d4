<script setup lang="ts">
import { useAction } from '@renderer/api';
import { review } from '@renderer/review';
import { CheckField, FormDialog, TextField } from '@renderer/ui';
import type { DidView } from '@shared/dids';
import type { Identity } from '@shared/identity';
import { plural } from '@shared/text';
import { computed, ref } from 'vue';
import { placeOf, sameToken } from './key-place';
import KeyPlaceField from './KeyPlaceField.vue';
import { ROLES, shortPrint } from './words';

const props = defineProps<{ identity: Identity; view: DidView }>();
const emit = defineEmits<{ close: [] }>();
const keys = ref<string[]>([]);
const since = ref('');
const evict = ref(false);
const reason = ref('');
const onToken = props.identity.keys.find(({ token, state }) => token && state === 'active');
const place = ref(sameToken(onToken));

const strangers = computed(
  () => props.view.keys.filter(({ held }) => !held).length + props.view.controllers.filter(({ name }) => !name).length,
);

const recover = useAction(async (call) => {
  const request = { as: props.identity.did, keys: keys.value, since: since.value || undefined, evict: evict.value };
  if (await review(await call('dids.stolen', { ...request, ...placeOf(place.value), reason: reason.value })))
    emit('close');
});
</script>

<template>
  <FormDialog
    title="A key was stolen"
    description="Each key is replaced and revoked, the control key first. If the computer or a backup was taken, tick them all."
    submit="Review"
    danger
    :action="recover"
    :disabled="keys.length === 0"
    @close="emit('close')"
  >
    <div class="stack tight" role="group" aria-label="Stolen keys">
      <CheckField
        v-for="key in identity.keys"
        :key="key.id"
        v-model="keys"
        :value="key.id"
        :label="`${ROLES[key.role].title} key ${shortPrint(key.fingerprint)}${key.state === 'retired' ? ' (retired)' : ''}`"
      />
    </div>
    <CheckField
      v-if="strangers > 0"
      v-model="evict"
      :label="`Also revoke the ${plural(strangers, 'key or controller', 'keys and controllers')} that this workspace does not hold`"
      hint="A thief may have added them."
    />
    <TextField
      v-model="since"
      label="Keep valid what is dated before"
      type="date"
      hint="Safest left empty: nothing that the keys signed verifies then. A thief can write any date into a token."
    />
    <KeyPlaceField v-model="place" label="Keep the new keys" :offer-same="Boolean(onToken)" />
    <TextField v-model="reason" label="What happened" hint="For the journal." maxlength="2000" />
  </FormDialog>
</template>
