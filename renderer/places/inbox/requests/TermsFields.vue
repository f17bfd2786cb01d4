<script setup lang="ts">
import { useQuery } from '@renderer/api';
import { useActing } from '@renderer/stores/acting';
import { ErrorNote, TextField } from '@renderer/ui';
import type { Grantable } from '@shared/chain';
import { computed } from 'vue';
import ExpiryField from '../../organisations/terms/ExpiryField.vue';
import { listIn } from '../../organisations/terms/scope-input';
import ScopeFields from '../../organisations/terms/ScopeFields.vue';
import ClaimFields from '../../credentials/issue/ClaimFields.vue';
import type { TermsDraft } from './terms-draft';

const props = defineProps<{ signer: string; grantable?: Grantable; asked?: string[] }>();
const draft = defineModel<TermsDraft>({ required: true });
const acting = useActing();

// The schema is read as the signer, so there is no form for an identity that only the gateway holds.
const form = useQuery(
  'credentials.form',
  () => {
    const types = listIn(draft.value.types);
    const isHere = acting.identities.some(({ did }) => did === props.signer);
    return !draft.value.role && isHere && types.length > 0 ? { as: props.signer, types } : undefined;
  },
  { live: false },
);
const hasScope = computed(() => draft.value.role === 'ti' || draft.value.role === 'tao');
</script>

<template>
  <template v-if="draft.role">
    <ScopeFields
      v-if="hasScope && grantable"
      v-model:types="draft.types"
      v-model:schema="draft.schema"
      v-model:jurisdiction="draft.jurisdiction"
      :entries="grantable.entries"
      :is-open-ended="grantable.anyScope"
      :asked
      inherited="The same as ours"
    />
    <div class="fields">
      <TextField v-model="draft.name" label="Name" hint="What this workspace will call the organisation." />
      <ExpiryField v-model="draft.expires" :latest="grantable?.expires" />
    </div>
  </template>
  <template v-else>
    <ErrorNote :error="form.error" />
    <ClaimFields v-if="form.data?.length" v-model="draft.values" :fields="form.data" />
    <TextField
      v-model="draft.claims"
      :label="form.data?.length ? 'Further claims, as JSON or YAML' : 'Claims, as JSON or YAML'"
      :rows="2"
      mono
    />
    <ExpiryField v-model="draft.expires" empty="never" />
  </template>
</template>
