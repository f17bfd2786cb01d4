<script setup lang="ts">
import { X } from '@lucide/vue';
import { announcement, dismissToast, toasts } from '../stores/notices';
import { NamedText, ToneIcon, UiButton } from '../ui';
</script>

<template>
  <!-- A strip below the screen, so that it covers nothing. -->
  <div class="toasts row no-print" aria-live="polite">
    <div v-for="toast in toasts" :key="toast.id" class="toast row nowrap">
      <ToneIcon :tone="toast.tone" />
      <NamedText :text="toast.message" brief />
      <UiButton :icon="X" label="Dismiss" variant="quiet" compact @click="dismissToast(toast.id)" />
    </div>
  </div>
  <div class="visually-hidden announcer" aria-live="polite" aria-atomic="true">{{ announcement }}</div>
</template>

<style scoped>
.toasts {
  flex: none;
  gap: 0 24px;
  max-height: 25vh;
  overflow-y: auto;
}
.toasts:has(.toast) {
  padding: 4px 24px;
  border-top: var(--hairline);
  background: var(--surface);
}
.toast {
  min-height: 28px;
}
.announcer {
  top: 0;
}
</style>
