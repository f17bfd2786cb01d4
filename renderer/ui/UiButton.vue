<script setup lang="ts">
import { LoaderCircle } from '@lucide/vue';
import { computed, useSlots, type Component } from 'vue';
import { RouterLink, type RouteLocationRaw } from 'vue-router';

const props = defineProps<{
  variant?: 'primary' | 'danger' | 'quiet';
  icon?: Component;
  /** The name of a button that shows only its icon. */
  label?: string;
  compact?: boolean;
  /** Ignores clicks but, unlike `disabled`, keeps the focus. */
  busy?: boolean;
  /** Is run by a click, and keeps the button busy meanwhile. */
  action?: { pending: boolean; run(): unknown };
  disabled?: boolean;
  type?: 'button' | 'submit';
  to?: RouteLocationRaw;
}>();
const emit = defineEmits<{ click: [] }>();
const slots = useSlots();

const isLink = computed(() => props.to !== undefined && !props.disabled);
const isBusy = computed(() => props.busy || props.action?.pending);

function onClick(event: MouseEvent): void {
  if (isBusy.value) event.preventDefault();
  else if (props.action) props.action.run();
  else emit('click');
}
</script>

<template>
  <component
    :is="isLink ? RouterLink : 'button'"
    v-bind="isLink ? { to } : { type: type ?? 'button', disabled }"
    class="button"
    :class="[variant, { compact, 'icon-only': !slots.default }]"
    :aria-label="label"
    :aria-busy="isBusy || undefined"
    :title="label"
    @click="onClick"
  >
    <LoaderCircle v-if="isBusy" class="spinning" aria-hidden="true" />
    <component :is="icon" v-else-if="icon" aria-hidden="true" />
    <slot />
  </component>
</template>
