<script setup lang="ts">
import { TextField } from '@renderer/ui';

defineProps<{ required?: boolean }>();
const time = defineModel<string>({ required: true });
</script>

<template>
  <TextField
    v-model="time"
    label="Compromised since (UTC)"
    type="datetime-local"
    step="1"
    :required
    :hint="required ? undefined : 'For a stolen key. Empty means that nothing it ever signed stands.'"
  />
</template>
