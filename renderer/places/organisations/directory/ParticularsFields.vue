<script setup lang="ts">
import { TextField } from '@renderer/ui';

const legalName = defineModel<string>('legalName', { required: true });
const identifiers = defineModel<string>('identifiers', { required: true });
const decision = defineModel<string>('decision', { required: true });
</script>

<template>
  <TextField
    v-model="legalName"
    label="Registered as"
    hint="Its legal name. You sign it, and it becomes public."
    maxlength="200"
  />
  <TextField
    v-model="identifiers"
    label="Register numbers"
    placeholder="VAT:FI02463121"
    hint="Public. The register, a colon and the number. Separate several with semicolons."
  />
  <TextField
    v-model="decision"
    label="Decision"
    hint="Public. The reference of the decision on which this rests."
    maxlength="200"
  />
</template>
