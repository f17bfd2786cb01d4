<script setup lang="ts">
import { X } from '@lucide/vue';
import { announcement, dismissToast, toasts } from '../stores/notices';
import { PlainText, ToneIcon, UiButton } from '../ui';
</script>

<template>
  <div class="toasts no-print" aria-live="polite">
    <div v-for="toast in toasts" :key="toast.id" class="toast">
      <ToneIcon :tone="toast.tone" />
      <PlainText class="grow" :text="toast.message" />
      <UiButton :icon="X" label="Dismiss" variant="quiet" compact @click="dismissToast(toast.id)" />
    </div>
  </div>
  <div class="visually-hidden" aria-live="polite" aria-atomic="true">{{ announcement }}</div>
</template>

<style scoped>
.toasts {
  position: fixed;
  right: 16px;
  bottom: 16px;
  z-index: 30;
  display: grid;
  gap: 8px;
  width: min(380px, 100vw - 32px);
  pointer-events: none;
}
.toast {
  display: flex;
  align-items: center;
  gap: 8px;
  padding: 8px 8px 8px 12px;
  border: var(--hairline);
  border-radius: 8px;
  background: var(--surface);
  box-shadow: var(--shadow);
}
.toast .button {
  pointer-events: auto;
}
</style>
