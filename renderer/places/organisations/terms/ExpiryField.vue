<script setup lang="ts">
import { TextField } from '@renderer/ui';
import { dayOf } from '@shared/chain-words';

const { empty = 'the usual term' } = defineProps<{ latest?: string; empty?: string }>();
const day = defineModel<string>({ required: true });
const today = dayOf(new Date().toISOString());
</script>

<template>
  <TextField
    v-model="day"
    label="Last day (UTC)"
    type="date"
    :min="today"
    :max="latest && dayOf(latest)"
    :hint="`Empty means ${empty}.${latest ? ` At most ${dayOf(latest)}.` : ''}`"
  />
</template>
