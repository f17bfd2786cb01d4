<script setup lang="ts">
import { Inbox } from '@lucide/vue';
import type { Component } from 'vue';
import PlainText from './PlainText.vue';

defineProps<{ title: string; icon?: Component }>();
</script>

<template>
  <div class="empty stack tight">
    <span class="mark"><component :is="icon ?? Inbox" aria-hidden="true" /></span>
    <p class="title"><PlainText :text="title" /></p>
    <div v-if="$slots.default" class="muted text"><slot /></div>
    <div v-if="$slots.actions" class="row actions"><slot name="actions" /></div>
  </div>
</template>

<style scoped>
.empty {
  align-items: center;
  padding: 32px 16px;
  text-align: center;
}
.mark {
  display: grid;
  place-items: center;
  width: 40px;
  height: 40px;
  margin-bottom: 8px;
  border-radius: 50%;
  background: var(--hover);
  color: var(--muted);
}
.mark svg {
  width: 20px;
  height: 20px;
}
.title {
  font-size: 14px;
  font-weight: 600;
}
.text {
  max-width: 440px;
}
.actions {
  justify-content: center;
  margin-top: 12px;
}
</style>
