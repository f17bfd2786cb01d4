<script setup lang="ts">
import { ArrowRight } from '@lucide/vue';
import type { RouteLocationRaw } from 'vue-router';
import type { Tone } from '../format/tone';
import ToneIcon from './ToneIcon.vue';
import UiButton from './UiButton.vue';
import PlainText from './PlainText.vue';

defineProps<{ title: string; tone: Tone; to?: RouteLocationRaw; action?: string }>();
</script>

<template>
  <section class="attention surface" :data-attention="tone">
    <ToneIcon :tone />
    <div class="stack tight grow">
      <div class="row between">
        <h3 class="grow"><PlainText :text="title" /></h3>
        <UiButton v-if="to" :to compact>{{ action ?? 'Open' }}<ArrowRight aria-hidden="true" /></UiButton>
      </div>
      <slot />
    </div>
  </section>
</template>

<style scoped>
.attention {
  display: flex;
  gap: 12px;
  padding: 12px 16px;
}
.attention > svg {
  margin-top: 4px;
}
h3 {
  line-height: 24px;
}
/* The gravest come first, whichever area they are from. */
[data-attention='bad'] {
  order: -2;
}
[data-attention='warn'] {
  order: -1;
}
</style>
