<script setup lang="ts">
import TextField from './TextField.vue';

const { hint = 'Public. The reference of the decision on which this rests.' } = defineProps<{ hint?: string }>();
const decision = defineModel<string>();
</script>

<template><TextField v-model="decision" label="Decision" maxlength="200" :hint /></template>
