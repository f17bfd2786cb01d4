<script setup lang="ts">
import type { Purpose } from '@shared/api/system';
import { computed } from 'vue';
import { usePreferences } from '../stores/preferences';
import { CheckField, UiButton, UiCard, UiPage } from '../ui';
import { isShown, PLACES } from './places';

const PURPOSES: Record<Purpose, { label: string; hint: string }> = {
  govern: { label: 'Govern a trust chain', hint: 'Accredit and revoke organisations, and issue credentials.' },
  audit: { label: 'Audit a registry', hint: 'See who was trusted on any date, and what is wrong. It needs no keys.' },
  support: { label: 'Answer support questions', hint: 'Say whether to trust a credential or presentation, and why.' },
  gateway: { label: 'Run a gateway', hint: 'Let people and machines log in with their wallets.' },
};

const { isFirstStart } = defineProps<{ isFirstStart?: boolean }>();
const preferences = usePreferences();
const chosen = computed({
  get: () => preferences.current.purposes ?? (isFirstStart ? [] : (Object.keys(PURPOSES) as Purpose[])),
  set: (purposes) => preferences.set({ purposes }),
});
const hidden = computed(() => PLACES.filter((place) => !isShown(place, chosen.value)));
</script>

<template>
  <UiPage :title="isFirstStart ? 'Welcome to Trustdesk' : 'Settings'">
    <UiCard
      class="narrow"
      title="What are you here for?"
      description="Tick all that apply. The menu shows only the places that you need, and the search finds the rest."
      role="group"
      aria-label="What are you here for?"
    >
      <CheckField v-for="(words, value) in PURPOSES" :key="value" v-model="chosen" :value v-bind="words" />
      <UiButton v-if="isFirstStart" variant="primary" to="/overview" :disabled="chosen.length === 0">Continue</UiButton>
    </UiCard>
    <UiCard v-if="!isFirstStart && hidden.length > 0" class="narrow" title="Places that are not in your menu">
      <div class="row">
        <UiButton v-for="{ path, icon, title } in hidden" :key="path" :to="path" :icon>{{ title }}</UiButton>
      </div>
    </UiCard>
  </UiPage>
</template>
