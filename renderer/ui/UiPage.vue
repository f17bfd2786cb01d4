<script setup lang="ts">
import PlainText from './PlainText.vue';

defineProps<{
  title: string;
  description?: string;
  /** Takes the window's height, for a table that fills it. */
  fill?: boolean;
}>();
</script>

<template>
  <div class="page stack" :class="{ fill }">
    <div class="head row between">
      <div class="titles">
        <h1 tabindex="-1"><PlainText :text="title" /></h1>
        <p v-if="description" class="muted"><PlainText :text="description" /></p>
        <slot name="subtitle" />
      </div>
      <div v-if="$slots.actions" class="row no-print"><slot name="actions" /></div>
    </div>
    <slot />
  </div>
</template>

<style scoped>
.page {
  container: page / inline-size;
  flex: none;
  gap: 16px;
  width: 100%;
  max-width: 1480px;
  margin: 0 auto;
  padding: 20px 24px 24px;
}
.page.fill {
  flex: 1 0 auto;
}
.head {
  align-items: flex-start;
  gap: 8px 16px;
}
.titles {
  flex: 1 1 280px;
  min-width: 0;
}
@media (width < 800px) {
  .page {
    padding: 16px;
  }
}
</style>
