<script setup lang="ts">
import { StatusBadge, type Tone } from '@renderer/ui';
import type { IssuedCredential } from '@shared/credentials';
import { computed } from 'vue';

const STATES = {
  active: { word: 'Active', tone: 'good' },
  expired: { word: 'Expired', tone: 'neutral' },
  suspended: { word: 'Suspended', tone: 'warn' },
  revoked: { word: 'Revoked', tone: 'bad' },
} satisfies Record<string, { word: string; tone: Tone }>;

const props = defineProps<{ credential: IssuedCredential }>();
const shown = computed(() => {
  const { state, expired } = props.credential;
  return STATES[state === 'active' && expired ? 'expired' : state];
});
</script>

<template>
  <StatusBadge v-if="credential.published" :tone="shown.tone">{{ shown.word }}</StatusBadge>
  <StatusBadge v-else tone="warn" :title="shown.word">Not yet published</StatusBadge>
</template>
