<script setup lang="ts">
import { usePreferences } from '@renderer/stores/preferences';
import { UiButton, UiCard } from '@renderer/ui';
import type { Purpose } from '@shared/api/system';
import { computed } from 'vue';

const STEPS: Record<Purpose, { title: string; text: string; action: string; to: string }> = {
  govern: {
    title: 'To govern a chain',
    text: 'Create an identity, or import the keys of one that is registered.',
    action: 'Set up keys',
    to: '/settings/keys',
  },
  audit: {
    title: 'To audit a registry',
    text: 'Sync the mirror, or open a colleague’s snapshot. No key is needed.',
    action: 'Open a snapshot',
    to: '/audit/snapshots',
  },
  support: {
    title: 'To answer a holder',
    text: 'Paste what they sent, and read why it is or is not valid.',
    action: 'Verify a credential',
    to: '/verify',
  },
  gateway: {
    title: 'To log people in',
    text: 'Start a gateway, and add a service for each application.',
    action: 'Set up the gateway',
    to: '/gateway',
  },
};

const preferences = usePreferences();
const steps = computed(() => preferences.current.purposes?.map((purpose) => STEPS[purpose]) ?? Object.values(STEPS));
</script>

<template>
  <UiCard v-if="steps.length > 0" title="Start here">
    <div class="fields">
      <div v-for="{ title, text, action, to } in steps" :key="to" class="stack tight">
        <h3>{{ title }}</h3>
        <p class="muted">{{ text }}</p>
        <UiButton :to>{{ action }}</UiButton>
      </div>
    </div>
  </UiCard>
</template>

<style scoped>
.fields {
  align-items: stretch;
}
p {
  flex: 1;
  margin-bottom: 4px;
}
</style>
