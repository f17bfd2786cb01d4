<script setup lang="ts">
import { useAction, useQuery } from '@renderer/api';
import {
  ActionStatus,
  DidText,
  OpenFileButton,
  OrganisationField,
  SegmentedControl,
  TextField,
  UiButton,
  UiFact,
} from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import { inConsole } from '@shared/console-words';
import { computed } from 'vue';

const KINDS = { other: 'Another organisation', new: 'A new identity here' };

const kind = defineModel<string>('kind', { required: true });
/** A DID, an identity's name, or the text of a card. */
const party = defineModel<string>('party', { required: true });
const name = defineModel<string>('name', { required: true });

const card = useQuery(
  'identities.resolveParty',
  () => (party.value.includes('{') ? { party: party.value } : undefined),
  { live: false },
);
const cardError = computed(() => card.error && inConsole(`${card.error.message} ${card.error.remedy}`));
const openCard = useAction(async (call, file: FileHandle) => {
  party.value = JSON.stringify((await call('identities.resolveParty', { party: file })).card);
});
</script>

<template>
  <div class="stack">
    <div class="row"><SegmentedControl v-model="kind" label="Which organisation" :options="KINDS" /></div>
    <TextField
      v-if="kind === 'new'"
      v-model="name"
      label="Name"
      hint="Its DID and keys are made in this workspace."
      required
    />
    <template v-else>
      <div v-if="card.data" class="row between">
        <dl class="facts grow">
          <UiFact label="Card of"><DidText :party="card.data" /></UiFact>
          <UiFact label="Fingerprint" class="mono">{{ card.data.cardFingerprint }}</UiFact>
        </dl>
        <UiButton compact @click="party = ''">Remove the card</UiButton>
      </div>
      <template v-else>
        <OrganisationField
          v-model="party"
          label="Organisation"
          hint="Type its name or register number if it is known here. Otherwise open or paste the card that it sent you, or paste its DID."
          :error="cardError"
          required
        />
        <div class="row"><OpenFileButton label="Open a card" :action="openCard" /></div>
        <ActionStatus :action="openCard" />
      </template>
      <TextField
        v-model="name"
        label="Name"
        hint="Optional. What this workspace calls it; it is not published."
        maxlength="200"
      />
    </template>
  </div>
</template>
