<script setup lang="ts">
import { KeyRound } from '@lucide/vue';
import EmptyState from './EmptyState.vue';
import UiButton from './UiButton.vue';

defineProps<{ /** What it is needed for, such as "accredit". */ to: string }>();
</script>

<template>
  <EmptyState :title="`You need an identity to ${to}`" :icon="KeyRound">
    This workspace has none on this network. Create one, or import the keys of one that is registered.
    <template #actions><UiButton variant="primary" to="/settings/keys">Set up keys</UiButton></template>
  </EmptyState>
</template>
