<script setup lang="ts">
import { Check, Copy } from '@lucide/vue';
import { useClipboard } from '@vueuse/core';
import { announce } from '../stores/notices';
import UiButton from './UiButton.vue';

const { text, label = 'Copy' } = defineProps<{ text: string; label?: string }>();
const { copy, copied } = useClipboard({ legacy: true });

async function copyText(): Promise<void> {
  await copy(text);
  announce('Copied');
}
</script>

<template>
  <UiButton v-if="$slots.default" :icon="copied ? Check : Copy" @click="copyText"><slot /></UiButton>
  <UiButton v-else :icon="copied ? Check : Copy" :label variant="quiet" compact @click="copyText" />
</template>
