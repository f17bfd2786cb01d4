<script setup lang="ts">
import { computed, useId } from 'vue';
import PlainText from './PlainText.vue';
import ToneIcon from './ToneIcon.vue';

const props = defineProps<{ label: string; hint?: string; error?: string; hideLabel?: boolean }>();
const id = useId();

const control = computed(() => ({
  id,
  'aria-invalid': props.error ? true : undefined,
  'aria-describedby': props.error || props.hint ? `${id}-note` : undefined,
}));
</script>

<template>
  <div class="field stack tight">
    <label :for="id" :class="{ 'visually-hidden': hideLabel }"><PlainText :text="label" /></label>
    <slot :control />
    <p v-if="error" :id="`${id}-note`" class="error small" role="alert">
      <ToneIcon tone="bad" /><PlainText :text="error" />
    </p>
    <p v-else-if="hint" :id="`${id}-note`" class="muted small"><PlainText :text="hint" /></p>
  </div>
</template>

<style scoped>
.field {
  position: relative;
}
label {
  font-weight: 500;
}
.error {
  display: flex;
  gap: 4px;
  color: var(--bad);
}
</style>
