<script setup lang="ts">
import { Plus } from '@lucide/vue';
import { SelectField, TextField, UiButton, UiNotice } from '@renderer/ui';
import FormPart from '../FormPart.vue';
import { newCredential, queryFor, type ScopeDraft } from './draft';

const TRUSTS = {
  chain: 'The EBSI trust chain',
  own: 'This gateway’s issuers list',
  lists: 'Other issuers lists',
  'chain-and-lists': 'The chain, and a list too',
  anyone: 'Any issuer',
};
const INCLUSIONS = { whole: 'The whole credential', picked: 'Some claims', none: 'Nothing of it' };

defineProps<{ title: string; removable: boolean }>();
const emit = defineEmits<{ remove: [] }>();
const scope = defineModel<ScopeDraft>({ required: true });
</script>

<template>
  <FormPart :title :removable @remove="emit('remove')">
    <TextField v-model="scope.name" label="Scope name" required />
    <FormPart
      v-for="(credential, index) in scope.credentials"
      :key="index"
      :title="`Credential ${index + 1}`"
      :removable="scope.credentials.length > 1"
      @remove="scope.credentials.splice(index, 1)"
    >
      <div class="fields">
        <TextField v-model="credential.type" label="Credential type" required />
        <SelectField v-model="credential.trust" label="Trust" :options="TRUSTS" />
        <SelectField v-model="credential.inclusion" label="The token carries" :options="INCLUSIONS" />
      </div>
      <UiNotice v-if="credential.trust === 'anyone' && !credential.stored?.trustedParticipantsLists.length" tone="warn">
        Anyone can make such a credential for themselves.
      </UiNotice>
      <TextField
        v-if="credential.trust.endsWith('lists')"
        v-model="credential.lists"
        label="Issuers lists"
        hint="One address on each line; “local” is this gateway’s list. The first that knows the issuer decides. One that ends in /v5 is asked at that version alone."
        :rows="2"
        mono
        required
      />
      <TextField
        v-if="credential.inclusion === 'picked'"
        v-model="credential.claims"
        label="Claims in the token"
        hint="One on each line. An arrow renames it."
        placeholder="credentialSubject.degree -> degree"
        :rows="2"
        mono
      />
    </FormPart>
    <TextField
      v-if="scope.dcql"
      v-model="scope.dcql"
      label="DCQL query"
      hint="Wallets are sent it, and their answers are held to it."
      :rows="8"
      mono
    />
    <div class="row">
      <UiButton :icon="Plus" compact @click="scope.credentials.push(newCredential())">
        Ask for another credential
      </UiButton>
      <UiButton v-if="!scope.dcql" :icon="Plus" compact @click="scope.dcql = queryFor(scope)">
        Add a DCQL query
      </UiButton>
    </div>
  </FormPart>
</template>
