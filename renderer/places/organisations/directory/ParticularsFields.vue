<script setup lang="ts">
import { DecisionField, TextField } from '@renderer/ui';
import type { Particulars } from './particulars-input';

const particulars = defineModel<Particulars>({ required: true });
</script>

<template>
  <TextField
    v-model="particulars.legalName"
    label="Registered as"
    hint="Its legal name. You sign it, and it becomes public."
    maxlength="200"
  />
  <TextField
    v-model="particulars.identifiers"
    label="Register numbers"
    placeholder="VAT:FI02463121"
    hint="Public. The register, a colon and the number. Separate several with semicolons."
  />
  <DecisionField v-model="particulars.decision" />
</template>
