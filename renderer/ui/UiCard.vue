<script setup lang="ts">
import PlainText from './PlainText.vue';

defineProps<{ title?: string; description?: string }>();
</script>

<template>
  <section class="card stack surface">
    <div v-if="title || $slots.actions" class="row between">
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
  padding: 16px;
}
.titles {
  flex: 1 1 160px;
  min-width: 0;
}
</style>
