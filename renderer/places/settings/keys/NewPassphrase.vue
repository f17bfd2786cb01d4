<script setup lang="ts">
import { TextField } from '@renderer/ui';
import { computed, ref, watchEffect } from 'vue';

defineProps<{ label: string; autofocus?: boolean }>();
/** Empty until both fields agree. */
const agreed = defineModel<string>({ required: true });
const first = ref('');
const second = ref('');

const mismatch = computed(() => (first.value.startsWith(second.value) ? undefined : 'The two differ.'));
watchEffect(() => (agreed.value = first.value === second.value ? first.value : ''));
</script>

<template>
  <TextField
    v-model="first"
    :label
    type="password"
    hint="At least 8 characters; several words are best. Nobody can recover it for you."
    :autofocus
  />
  <TextField v-model="second" label="Type it again" type="password" :error="mismatch" />
</template>
