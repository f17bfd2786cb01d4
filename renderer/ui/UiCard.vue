<script setup lang="ts">
import PlainText from './PlainText.vue';

defineProps<{ title?: string; description?: string }>();
</script>

<template>
  <section class="card">
    <div v-if="title || $slots.actions" class="head">
      <div class="titles">
        <h2 v-if="title"><PlainText :text="title" /></h2>
        <p v-if="description" class="muted"><PlainText :text="description" /></p>
      </div>
      <div v-if="$slots.actions" class="row"><slot name="actions" /></div>
    </div>
    <slot />
  </section>
</template>

<style scoped>
.card {
  display: flex;
  flex-direction: column;
  gap: 12px;
  min-width: 0;
  padding: 16px;
  border: var(--hairline);
  border-radius: 8px;
  background: var(--surface);
}
.card > :deep(.button) {
  align-self: flex-start;
}
.head {
  display: flex;
  flex-wrap: wrap;
  align-items: center;
  justify-content: space-between;
  gap: 8px;
}
.titles {
  flex: 1 1 160px;
  min-width: 0;
}
</style>
