<script setup lang="ts">
import { useTemplateRef, watch } from 'vue';
import { useRoute } from 'vue-router';
import { addressOf, sections } from './installed';
import logo from './logo.svg';

const route = useRoute();
const nav = useTemplateRef('nav');
watch(
  () => route.meta.screen,
  () => nav.value?.querySelector('[aria-current]')?.scrollIntoView({ block: 'nearest' }),
  { flush: 'post' },
);
</script>

<template>
  <nav ref="nav" aria-label="Screens">
    <div class="brand"><img :src="logo" alt="" width="22" height="22" />Trustdesk</div>
    <div v-for="section in sections" :key="section.title" class="section">
      <div class="heading" aria-hidden="true">{{ section.title }}</div>
      <ul class="plain-list" :aria-label="section.title">
        <li v-for="screen in section.screens" :key="screen.path">
          <RouterLink :to="addressOf(screen)" :aria-current="route.meta.screen === screen ? 'page' : undefined">
            <component :is="screen.icon" aria-hidden="true" />{{ screen.title }}
          </RouterLink>
        </li>
      </ul>
    </div>
  </nav>
</template>

<style scoped>
nav {
  flex: none;
  width: 188px;
  padding: 0 8px 8px;
  overflow-y: auto;
  border-right: var(--hairline);
  background: var(--sunken);
}
.brand {
  display: flex;
  align-items: center;
  gap: 8px;
  height: 48px;
  padding: 0 8px;
  font-size: 14px;
  font-weight: 650;
  letter-spacing: -0.01em;
}
.section + .section {
  margin-top: 8px;
}
.heading {
  padding: 0 8px;
  color: var(--muted);
  font-size: 11px;
  font-weight: 500;
  line-height: 24px;
}
a {
  display: flex;
  align-items: center;
  gap: 8px;
  height: 28px;
  padding: 0 8px;
  border-radius: var(--radius);
  color: var(--text);
  text-decoration: none;
}
a svg {
  color: var(--muted);
}
a:hover {
  background: var(--border);
}
a[aria-current] {
  background: var(--surface);
  box-shadow: 0 0 0 1px var(--border);
  color: var(--accent);
  font-weight: 550;
}
a[aria-current] svg {
  color: inherit;
}
@media (height < 900px) {
  a {
    height: 24px;
  }
  .section + .section {
    margin-top: 4px;
  }
}
@media (forced-colors: active) {
  a[aria-current] {
    outline: 1px solid Highlight;
  }
}
</style>
