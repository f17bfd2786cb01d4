<script setup lang="ts">
import { Menu, Search, UserRound } from '@lucide/vue';
import LockControl from '../places/settings/keys/LockControl.vue';
import { useActing } from '../stores/acting';
import { UiButton } from '../ui';
import MirrorControl from './MirrorControl.vue';
import NetworkSwitch from './NetworkSwitch.vue';
import { PALETTE_KEYS } from './shortcuts';
import ViewpointControl from './ViewpointControl.vue';

const menuIsOpen = defineModel<boolean>('menuIsOpen', { required: true });
defineEmits<{ search: [] }>();

const acting = useActing();
</script>

<template>
  <div class="bar row">
    <UiButton
      class="menu"
      :icon="Menu"
      label="Menu"
      variant="quiet"
      :aria-expanded="menuIsOpen"
      @click="menuIsOpen = !menuIsOpen"
    />
    <NetworkSwitch />
    <label v-if="acting.identities.length > 0" class="acting">
      <UserRound aria-hidden="true" /><span class="caption">Acting as</span>
      <select v-model="acting.name" aria-label="Acting as">
        <option v-for="{ name } in acting.identities" :key="name">{{ name }}</option>
      </select>
    </label>
    <UiButton v-else-if="acting.ready" variant="quiet" to="/settings/keys" :icon="UserRound">No identity</UiButton>
    <button class="button search" aria-label="Search" aria-keyshortcuts="Control+K Meta+K" @click="$emit('search')">
      <Search aria-hidden="true" /><span class="grow truncate">Search</span
      ><kbd aria-hidden="true">{{ PALETTE_KEYS }}</kbd>
    </button>
    <ViewpointControl />
    <MirrorControl />
    <LockControl />
  </div>
</template>

<style scoped>
.bar {
  gap: 0 4px;
  min-height: 48px;
  padding: 4px 16px;
  border-bottom: var(--hairline);
  background: var(--surface);
}
.acting {
  display: flex;
  align-items: center;
  gap: 6px;
  padding: 0 8px;
  color: var(--muted);
  white-space: nowrap;
}
.acting select {
  max-width: 140px;
  padding: 0 4px;
  border-color: var(--border);
  color: var(--text);
  font-weight: 500;
}
.search {
  flex: 1 1 40px;
  min-width: 32px;
  max-width: 300px;
  margin: 0 4px 0 auto;
  padding: 0 7px;
  overflow: hidden;
  justify-content: flex-start;
  border-color: var(--border);
  background: var(--background);
  color: var(--muted);
  font-weight: 400;
  text-align: left;
}
.menu {
  display: none;
}
@media (width < 1180px) {
  .caption,
  .search kbd {
    display: none;
  }
}
@media (width < 800px) {
  .bar {
    padding: 4px 8px;
  }
  .menu {
    display: inline-flex;
  }
  .search {
    flex: none;
  }
  .search span {
    display: none;
  }
}
</style>
