<script setup lang="ts">
import { ArrowUp } from '@lucide/vue';
import UiButton from './UiButton.vue';

defineProps<{ held: { waiting: number; showNew(): void } }>();
</script>

<template>
  <UiButton v-if="held.waiting > 0" :icon="ArrowUp" @click="held.showNew()">
    {{ held.waiting.toLocaleString('en') }} new
  </UiButton>
</template>
