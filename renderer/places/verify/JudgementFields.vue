<script setup lang="ts">
import { useQuery } from '@renderer/api';
import { useVerifying } from '@renderer/stores/verifying';
import { CheckField, SelectField, TextField, UiCard } from '@renderer/ui';
import { DEFAULT_POLICY } from '@shared/policy';
import { computed } from 'vue';

const verifying = useVerifying();
const policies = useQuery('policies.list', {});
const policyOptions = computed(() => [
  { value: '', label: `${DEFAULT_POLICY.name} (the default)` },
  ...(policies.data ?? []).map(({ policy }) => policy.name).filter((name) => name !== DEFAULT_POLICY.name),
]);
</script>

<template>
  <UiCard>
    <div class="fields">
      <TextField
        v-model="verifying.expected.audience"
        label="Expected audience"
        placeholder="Not checked"
        maxlength="4096"
      />
      <TextField v-model="verifying.expected.nonce" label="Expected nonce" placeholder="Not checked" maxlength="4096" />
    </div>
    <div class="fields">
      <SelectField v-model="verifying.policy" label="Trust policy" :options="policyOptions" />
      <CheckField v-model="verifying.offline" label="Use the mirror only" />
    </div>
  </UiCard>
</template>

<style scoped>
.fields {
  grid-template-columns: repeat(auto-fit, minmax(min(150px, 100%), 1fr));
  align-items: end;
}
</style>
