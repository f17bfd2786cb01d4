<script setup lang="ts">
import { TextField } from '@renderer/ui';

const time = defineModel<string>({ required: true });
</script>

<template>
  <TextField
    v-model="time"
    label="Compromised since (UTC)"
    type="datetime-local"
    step="1"
    hint="For a stolen key. Empty means that nothing it ever signed stands."
  />
</template>
