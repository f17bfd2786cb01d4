<script setup lang="ts">
import { useAction } from '@renderer/api';
import { review } from '@renderer/review';
import { FormDialog, SelectField, TextField } from '@renderer/ui';
import { KEY_PURPOSES, PURPOSE_WORDS, type DidView } from '@shared/dids';
import { computed, reactive, ref, watch } from 'vue';
import { changeOf, CHANGES, type ChangeForm } from './change-form';
import { purposesInWords, ROLES, shortPrint } from './words';

const KEY_ROLES = { signing: ROLES.signing.use, control: ROLES.control.use };
const PURPOSES = KEY_PURPOSES.map((value) => ({ value, label: `${value}: ${PURPOSE_WORDS[value]}` }));

const props = defineProps<{ view: DidView }>();
const emit = defineEmits<{ close: [] }>();

const CHOICES = { key: '', date: '', controller: '', serviceId: '' };
const form = reactive<ChangeForm>({
  ...CHOICES,
  kind: 'addKey',
  role: 'signing',
  publicJwk: '',
  purpose: 'assertionMethod',
  serviceType: 'LinkedDomains',
  endpoint: '',
  document: JSON.stringify(props.view.baseDocument, null, 2),
});

const option = (value: string, label = value) => ({ value, label });
const keys = computed(() =>
  props.view.keys.map(({ id, fingerprint, purposes }) =>
    option(id, `${shortPrint(fingerprint ?? id)}: ${purposesInWords(purposes)}`),
  ),
);
const controllers = computed(() => props.view.controllers.map(({ did, name }) => option(did, name)));
const signers = computed(() => controllers.value.filter(({ value, label }) => value !== label));
const signer = ref(
  signers.value.find(({ value }) => value === props.view.did)?.value ?? signers.value[0]?.value ?? props.view.did,
);

const change = useAction(async (call) => {
  const proposed = await call('dids.change', { as: signer.value, did: props.view.did, change: changeOf(form) });
  if (await review(proposed)) emit('close');
});

// A key that was chosen to get a purpose must not turn into the key to revoke.
watch(
  () => form.kind,
  () => {
    Object.assign(form, CHOICES);
    change.reset();
  },
);
</script>

<template>
  <FormDialog title="Change the DID document" submit="Review" :action="change" @close="emit('close')">
    <SelectField
      v-model="form.kind"
      label="Change"
      :options="CHANGES"
      :hint="CHANGES.find(({ value }) => value === form.kind)?.hint"
    />
    <template v-if="form.kind === 'addKey'">
      <SelectField v-model="form.role" label="What it does" :options="KEY_ROLES" />
      <TextField
        v-model="form.publicJwk"
        label="Public JWK"
        hint="Leave it empty to make the key here."
        :rows="3"
        mono
      />
    </template>
    <TextField
      v-else-if="form.kind === 'addController'"
      v-model="form.controller"
      label="Controller"
      hint="A DID, or an identity’s name."
      required
    />
    <SelectField
      v-else-if="form.kind === 'revokeController'"
      v-model="form.controller"
      label="Controller"
      placeholder="Choose one"
      :options="controllers"
      required
    />
    <template v-else-if="form.kind === 'addService'">
      <div class="fields">
        <TextField v-model="form.serviceId" label="Id" placeholder="website" required />
        <TextField v-model="form.serviceType" label="Type" required />
      </div>
      <TextField v-model="form.endpoint" label="Address" type="url" required />
    </template>
    <SelectField
      v-else-if="form.kind === 'removeService'"
      v-model="form.serviceId"
      label="Service"
      placeholder="Choose one"
      :options="view.services.map(({ id, type, endpoint }) => option(id, `${type}: ${endpoint}`))"
      required
    />
    <TextField
      v-else-if="form.kind === 'updateBase'"
      v-model="form.document"
      label="Base document"
      :rows="10"
      mono
      required
    />
    <template v-else>
      <SelectField v-model="form.key" label="Key" placeholder="Choose one" :options="keys" required />
      <template v-if="form.kind === 'addPurpose'">
        <SelectField v-model="form.purpose" label="Purpose" :options="PURPOSES" />
        <TextField v-model="form.date" label="Until" type="date" hint="Ten years, if left empty." />
      </template>
      <TextField v-if="form.kind === 'expireKey'" v-model="form.date" label="Last day" type="date" required />
      <TextField
        v-if="form.kind === 'revokeKey'"
        v-model="form.date"
        label="As of"
        type="date"
        hint="Now, if left empty."
      />
    </template>
    <SelectField v-if="signers.length > 1" v-model="signer" label="Signed by" :options="signers" />
  </FormDialog>
</template>
