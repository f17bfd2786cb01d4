<script setup lang="ts">
import { StatusBadge, type Tone } from '@renderer/ui';
import type { JudgedCredential } from '@shared/credentials';
import { computed } from 'vue';

const STATES = {
  active: { word: 'Active', tone: 'good' },
  expired: { word: 'Expired', tone: 'neutral' },
  suspended: { word: 'Suspended', tone: 'warn' },
  invalid: { word: 'Does not verify', tone: 'bad' },
  undetermined: { word: 'Undetermined', tone: 'warn' },
  unpublished: { word: 'Not yet published', tone: 'warn' },
  revoked: { word: 'Revoked', tone: 'bad' },
} satisfies Record<string, { word: string; tone: Tone }>;

const props = defineProps<{ credential: JudgedCredential }>();
const shown = computed(() => {
  const { state, expired, published, verdict } = props.credential;
  if (!published || (state !== 'active' && verdict === 'valid')) return STATES.unpublished;
  if (state !== 'active' || verdict === 'valid') return STATES[state];
  return STATES[expired ? 'expired' : verdict];
});
</script>

<template>
  <StatusBadge :tone="shown.tone" :title="credential.summary">{{ shown.word }}</StatusBadge>
</template>
