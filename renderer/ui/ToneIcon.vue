<script setup lang="ts">
import { CircleCheck, CircleMinus, CircleX, Info, LoaderCircle, TriangleAlert } from '@lucide/vue';
import type { Tone } from '../format/tone';

defineProps<{ tone: Tone }>();

const ICONS = {
  good: CircleCheck,
  warn: TriangleAlert,
  bad: CircleX,
  neutral: CircleMinus,
  info: Info,
  busy: LoaderCircle,
};
</script>

<template>
  <component
    :is="ICONS[tone]"
    class="tone-icon"
    :class="[`tone-${tone}`, { spinning: tone === 'busy' }]"
    aria-hidden="true"
  />
</template>

<style>
.tone-icon {
  color: var(--tone);
}
</style>
