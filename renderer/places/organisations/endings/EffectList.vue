<script setup lang="ts">
import { effectsOf } from '@shared/endings';

defineProps<{ act: Parameters<typeof effectsOf>[0] }>();
</script>

<template>
  <dl class="effects small">
    <template v-for="{ subject, after } in effectsOf(act)" :key="subject">
      <dt class="muted">{{ subject }}</dt>
      <dd>{{ after }}</dd>
    </template>
  </dl>
</template>

<style scoped>
.effects {
  display: grid;
  grid-template-columns: minmax(0, 2fr) minmax(0, 3fr);
  gap: 4px 16px;
  margin: 0;
}

dd {
  margin: 0;
}
</style>
