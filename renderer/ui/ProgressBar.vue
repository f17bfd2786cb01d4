<script setup lang="ts">
import type { Progress } from '@shared/progress';
import PlainText from './PlainText.vue';

defineProps<{ progress: Progress }>();
</script>

<template>
  <div class="stack tight">
    <div class="row between">
      <PlainText :text="progress.message" />
      <span v-if="progress.done !== undefined" class="muted count">
        {{ progress.done.toLocaleString('en') }}
        <template v-if="progress.total">of {{ progress.total.toLocaleString('en') }}</template>
      </span>
    </div>
    <progress
      v-bind="progress.total ? { value: progress.done ?? 0, max: progress.total } : {}"
      :aria-label="progress.message"
    />
  </div>
</template>

<style scoped>
progress {
  width: 100%;
  height: 8px;
}
</style>
