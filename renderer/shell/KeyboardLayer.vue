<script setup lang="ts">
import { useEventListener } from '@vueuse/core';
import { ref } from 'vue';
import { UiDialog } from '../ui';
import { isTyping } from '../ui/is-typing';
import CommandPalette from './CommandPalette.vue';
import { SHORTCUTS } from './shortcuts';

const paletteIsOpen = defineModel<boolean>('paletteIsOpen', { required: true });
const helpIsOpen = ref(false);

function focusFilter(): void {
  const filter = document.querySelector<HTMLInputElement>('main [data-filter]');
  if (filter) filter.focus();
  else paletteIsOpen.value = true;
}

function actionFor(event: KeyboardEvent): (() => unknown) | undefined {
  // Leaving the screen from under a review would orphan it.
  if (document.querySelector('dialog[open]')) return undefined;
  if (event.ctrlKey || event.metaKey)
    return event.key.toLowerCase() === 'k' ? () => (paletteIsOpen.value = true) : undefined;
  if (isTyping(event)) return undefined;
  if (event.key === '?') return () => (helpIsOpen.value = true);
  return event.key === '/' ? focusFilter : undefined;
}

useEventListener('keydown', (event) => {
  const action = actionFor(event);
  if (!action) return;
  event.preventDefault();
  action();
});
</script>

<template>
  <CommandPalette v-if="paletteIsOpen" @close="paletteIsOpen = false" />
  <UiDialog v-model:open="helpIsOpen" title="Keyboard" description="No shortcut signs anything.">
    <dl class="facts">
      <template v-for="{ keys, does } in SHORTCUTS" :key="does">
        <dt class="row">
          <kbd v-for="key in keys" :key>{{ key }}</kbd>
        </dt>
        <dd>{{ does }}</dd>
      </template>
    </dl>
  </UiDialog>
</template>
