<script setup lang="ts">
import type { TrustdeskError } from '@shared/errors/index';
import { useEventListener } from '@vueuse/core';
import { nextTick, onErrorCaptured, ref, shallowRef, useTemplateRef, watch } from 'vue';
import { useRoute, useRouter } from 'vue-router';
import { onAppEvent } from '../api';
import { asTrustdeskError } from '../api/client';
import UnlockHost from '../places/settings/keys/UnlockHost.vue';
import ReviewHost from '../review/ReviewHost.vue';
import { toast } from '../stores/notices';
import { useSystem } from '../stores/system';
import { ErrorNote } from '../ui';
import ContextBands from './ContextBands.vue';
import KeyboardLayer from './KeyboardLayer.vue';
import SideBar from './SideBar.vue';
import ToastRegion from './ToastRegion.vue';
import TopBar from './TopBar.vue';

const system = useSystem();
const route = useRoute();
const router = useRouter();
const main = useTemplateRef('main');

const menuIsOpen = ref(false);
const paletteIsOpen = ref(false);
// Changing the key discards every form and result, since none of them holds on another network.
const networkEpoch = ref(0);

onAppEvent('network', () => networkEpoch.value++);
onAppEvent('notice', ({ title, body }) => toast(`${title}. ${body}`, 'info'));
onAppEvent('navigate', ({ path, query }) => void router.push({ path, query }));

// Without this, a screen that fails to draw would leave a blank or a stale page.
const fault = shallowRef<TrustdeskError>();
onErrorCaptured((error) => {
  fault.value ??= asTrustdeskError(error);
});

// A file dropped beside a drop zone would otherwise replace the console.
useEventListener(['dragover', 'drop'], (event) => {
  if (event.dataTransfer?.types.includes('Files')) event.preventDefault();
});

watch(
  () => route.path,
  async () => {
    menuIsOpen.value = false;
    fault.value = undefined;
    await nextTick();
    main.value?.scrollTo(0, 0);
    if (!main.value?.contains(document.activeElement)) main.value?.querySelector('h1')?.focus({ preventScroll: true });
  },
);
</script>

<template>
  <div class="shell" @keydown.esc="menuIsOpen = false">
    <button class="button skip" @click="main?.focus()">Skip to content</button>
    <SideBar class="side no-print" :class="{ open: menuIsOpen }" @click="menuIsOpen = false" />
    <div class="work">
      <header>
        <TopBar v-model:menu-is-open="menuIsOpen" class="no-print" @search="paletteIsOpen = true" />
        <ContextBands />
      </header>
      <main ref="main" tabindex="-1" @pointerdown="menuIsOpen = false">
        <ErrorNote v-if="system.error" class="lost" :error="system.error" :retry="system.reload" />
        <ErrorNote v-else class="lost" :error="fault" />
        <RouterView :key="`${networkEpoch} ${route.path}`" />
      </main>
      <ToastRegion />
    </div>
    <UnlockHost />
    <ReviewHost />
    <KeyboardLayer v-model:palette-is-open="paletteIsOpen" />
  </div>
</template>

<style scoped>
.shell {
  display: flex;
  height: 100%;
}
.work {
  display: flex;
  flex: 1;
  flex-direction: column;
  min-width: 0;
}
main {
  position: relative;
  display: flex;
  flex: 1;
  flex-direction: column;
  min-height: 0;
  overflow: auto;
}
.lost {
  margin: 16px 24px 0;
}
.skip {
  position: fixed;
  top: 8px;
  left: 8px;
  z-index: 20;
}
.skip:not(:focus) {
  translate: 0 -64px;
}
@media (width < 800px) {
  .side {
    position: fixed;
    inset: 0 auto 0 0;
    z-index: 10;
    box-shadow: var(--shadow);
  }
  .side:not(.open) {
    display: none;
  }
}
@media print {
  .shell,
  .work,
  main {
    display: block;
    height: auto;
    overflow: visible;
  }
}
</style>
