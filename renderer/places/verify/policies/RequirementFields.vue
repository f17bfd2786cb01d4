<script setup lang="ts">
import { X } from '@lucide/vue';
import { CheckField, OrganisationField, SelectField, TextField, UiButton, UiNotice } from '@renderer/ui';
import { REQUIREMENT_TITLES, type Requirement } from '@shared/policy';
import { computed, ref, watch } from 'vue';
import type { RequirementDraft } from './draft';

defineProps<{ label: string; fault?: string; removable: boolean }>();
const emit = defineEmits<{ remove: [] }>();
const requirement = defineModel<RequirementDraft>({ required: true });

const LISTS: Partial<Record<Requirement['kind'], { label: string; hint: string }>> = {
  'pinned-issuers': { label: 'Issuers', hint: 'One a line. Find an organisation below, or paste its DID.' },
  participants: {
    label: 'EBSI-style lists',
    hint: 'One address a line, without /v4/issuers. Any one may know the issuer.',
  },
  'issuers-list': {
    label: 'Lists',
    hint: 'One address a line, without /v4/issuers. The first that knows the issuer decides.',
  },
  'compliance-issuer': { label: 'Address', hint: 'Where the Gaia-X registry lists the DIDs of compliance issuers.' },
  'compliance-credential': {
    label: 'From these issuers',
    hint: 'One DID a line. If empty, from any other issuer that this policy trusts.',
  },
};
const list = computed(() => LISTS[requirement.value.kind]);

const sought = ref('');
watch(sought, (did) => {
  if (!/^did:ebsi:\w{22,}$/.test(did)) return;
  requirement.value.text = `${requirement.value.text}\n${did}`.trim();
  sought.value = '';
});
</script>

<template>
  <div class="requirement stack">
    <div class="row bottom">
      <SelectField v-model="requirement.kind" class="grow" :label :options="REQUIREMENT_TITLES" />
      <UiButton v-if="removable" :icon="X" label="Remove the requirement" variant="quiet" @click="emit('remove')" />
    </div>
    <CheckField
      v-if="requirement.kind === 'ebsi-chain'"
      v-model="requirement.orCertificate"
      label="Or a trusted certificate, for an issuer that is known by one"
    />
    <CheckField
      v-if="requirement.kind === 'ebsi-chain'"
      v-model="requirement.whenIssued"
      label="It is enough that the issuer was accredited at the credential's date"
    />
    <TextField v-if="list" v-model="requirement.text" v-bind="list" :rows="2" mono :error="fault" />
    <OrganisationField
      v-if="['pinned-issuers', 'compliance-credential'].includes(requirement.kind)"
      v-model="sought"
      label="Add an organisation"
    />
    <TextField
      v-if="requirement.kind === 'participants'"
      v-model="requirement.gaiaX"
      label="Gaia-X registries"
      hint="One address a line, without /v2/api."
      :rows="2"
      mono
    />
    <UiNotice v-if="requirement.kind === 'any-issuer'" tone="warn">
      Anyone can make a DID and sign with it, so this vouches for nobody.
    </UiNotice>
  </div>
</template>

<style scoped>
.requirement {
  padding-left: 12px;
  border-left: 2px solid var(--border);
}
</style>
