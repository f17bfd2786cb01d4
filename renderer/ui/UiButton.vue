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
  disabled?: boolean;
  type?: 'button' | 'submit';
  to?: RouteLocationRaw;
}>();
const emit = defineEmits<{ click: [] }>();
const slots = useSlots();

const isLink = computed(() => props.to !== undefined && !props.disabled);

function onClick(event: MouseEvent): void {
  if (props.busy) event.preventDefault();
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
    :aria-busy="busy || undefined"
    :title="label"
    @click="onClick"
  >
    <LoaderCircle v-if="busy" class="spinning" aria-hidden="true" />
    <component :is="icon" v-else-if="icon" aria-hidden="true" />
    <slot />
  </component>
</template>
