<script setup lang="ts">
import { listIn } from '@renderer/format/typed-lists';
import { TextField } from '@renderer/ui';
import type { Grantable } from '@shared/chain';
import type { Issuable } from '@shared/credentials';
import { computed } from 'vue';
import ExpiryField from '../../organisations/terms/ExpiryField.vue';
import ScopeFields from '../../organisations/terms/ScopeFields.vue';
import CredentialFields from '../../credentials/issue/CredentialFields.vue';
import type { TermsDraft } from './terms-draft';

defineProps<{ issuer?: Issuable; grantable?: Grantable; asked?: string[] }>();
const draft = defineModel<TermsDraft>({ required: true });
const hasScope = computed(() => draft.value.role === 'ti' || draft.value.role === 'tao');
</script>

<template>
  <template v-if="draft.role">
    <ScopeFields
      v-if="hasScope && grantable"
      :model-value="draft"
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
    <CredentialFields
      v-model:schema="draft.schema"
      v-model:values="draft.values"
      v-model:claims="draft.claims"
      :issuer
      :types="listIn(draft.types)"
    />
    <ExpiryField v-model="draft.expires" empty="never" />
  </template>
</template>
