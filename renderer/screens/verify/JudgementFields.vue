<script setup lang="ts">
import { useVerifying } from '@renderer/stores/verifying';
import { CheckField, TextField, UiCard } from '@renderer/ui';

const verifying = useVerifying();
</script>

<template>
  <UiCard>
    <div class="pair">
      <TextField
        v-model="verifying.expected.audience"
        label="Expected audience"
        placeholder="Not checked"
        maxlength="4096"
      />
      <TextField v-model="verifying.expected.nonce" label="Expected nonce" placeholder="Not checked" maxlength="4096" />
    </div>
    <div class="pair">
      <CheckField v-model="verifying.offline" label="Use the mirror only" />
    </div>
  </UiCard>
</template>

<style scoped>
.pair {
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(min(150px, 100%), 1fr));
  gap: 12px;
  align-items: end;
}
</style>
