<script setup lang="ts">
import { computed } from 'vue';
import { useRoute } from 'vue-router';
import { usePreferences } from '../stores/preferences';
import logo from './logo.svg';
import { isShown, PLACES } from './places';

const route = useRoute();
const preferences = usePreferences();

const places = computed(() => {
  const chosen = preferences.current.purposes ?? (route.meta.place ? undefined : []);
  return PLACES.filter((place) => place === route.meta.place || isShown(place, chosen));
});
/** A form or a detail marks the place that it belongs to. */
const current = computed(() => route.meta.place?.pages?.find((page) => page === route.meta.page) ?? route.meta.place);
</script>

<template>
  <nav aria-label="Places">
    <div class="brand row"><img :src="logo" alt="" width="22" height="22" />Trustdesk</div>
    <ul class="plain-list">
      <li v-for="place in places" :key="place.path">
        <RouterLink class="row nowrap" :to="place.path" :aria-current="place === current ? 'page' : undefined">
          <component :is="place.icon" aria-hidden="true" />{{ place.title }}
        </RouterLink>
        <ul v-if="place.pages && place === route.meta.place" class="plain-list pages" :aria-label="place.title">
          <li v-for="page in place.pages" :key="page.path">
            <RouterLink class="row nowrap" :to="page.path" :aria-current="page === current ? 'page' : undefined">{{
              page.title
            }}</RouterLink>
          </li>
        </ul>
      </li>
    </ul>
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
  height: 48px;
  padding: 0 8px;
  font-size: 14px;
  font-weight: 650;
  letter-spacing: -0.01em;
}
.pages {
  margin: 2px 0 4px 15px;
  padding-left: 8px;
  border-left: var(--hairline);
}
.pages a {
  height: 28px;
}
a {
  height: var(--row);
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
@media (forced-colors: active) {
  a[aria-current] {
    outline: 1px solid Highlight;
  }
}
</style>
