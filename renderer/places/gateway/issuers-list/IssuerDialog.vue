<script setup lang="ts">
import { Plus, X } from '@lucide/vue';
import { useAction } from '@renderer/api';
import { toast } from '@renderer/stores/notices';
import { DidText, FormDialog, OrganisationField, TextField, UiButton } from '@renderer/ui';
import { isDirect, type ListedIssuer } from '@shared/gateway/listed-issuer';
import { ref } from 'vue';
import FormPart from '../FormPart.vue';
import { draftsOf, issuerOf, newPermission } from './draft';

const props = defineProps<{ issuer?: ListedIssuer }>();
const emit = defineEmits<{ saved: [did: string]; close: [] }>();

const did = ref(props.issuer?.did ?? '');
const permissions = ref(props.issuer ? draftsOf(props.issuer) : [newPermission()]);

const save = useAction(async (call) => {
  const issuer = issuerOf(did.value, permissions.value);
  emit('saved', (await call('gateway.saveIssuer', { issuer, mode: props.issuer ? 'replace' : 'create' })).did);
  toast('Saved the issuer');
  emit('close');
});
</script>

<template>
  <FormDialog
    wide
    :title="issuer ? 'Edit the issuer' : 'Add an issuer'"
    submit="Save the issuer"
    :action="save"
    @close="emit('close')"
  >
    <DidText v-if="issuer" :party="issuer.did" />
    <OrganisationField
      v-else
      v-model="did"
      label="Issuer"
      hint="Find it by name, or paste its DID."
      required
      autofocus
    />
    <p v-if="issuer && !issuer.credentials.every(isDirect)" class="muted">
      The permissions that a scope granted are not shown here, and stay as they are.
    </p>
    <FormPart
      v-for="(permission, index) in permissions"
      :key="index"
      :title="`Permission ${index + 1}`"
      removable
      @remove="permissions.splice(index, 1)"
    >
      <div class="fields">
        <TextField v-model="permission.type" label="Credential type" required />
        <TextField v-model="permission.from" label="First day (UTC)" type="date" />
        <TextField v-model="permission.to" label="Last day (UTC)" type="date" :min="permission.from" />
      </div>
      <div v-for="(claim, position) in permission.claims" :key="position" class="claim">
        <TextField v-model="claim.claim" label="Claim" hint="A name, or a path such as $.roles[*]." mono required />
        <TextField
          v-model="claim.values"
          label="Allowed values"
          hint="One on each line. With none, the claim is forbidden."
          :rows="2"
          mono
        />
        <UiButton :icon="X" label="Remove this limit" variant="quiet" @click="permission.claims.splice(position, 1)" />
      </div>
      <UiButton :icon="Plus" compact @click="permission.claims.push({ claim: '', values: '' })">Limit a claim</UiButton>
    </FormPart>
    <UiButton :icon="Plus" @click="permissions.push(newPermission())">Add a permission</UiButton>
  </FormDialog>
</template>

<style scoped>
.claim {
  display: grid;
  grid-template-columns: minmax(0, 1fr) minmax(0, 1fr) auto;
  gap: 12px;
  align-items: start;
}
.claim > .button {
  margin-top: 22px;
}
</style>
