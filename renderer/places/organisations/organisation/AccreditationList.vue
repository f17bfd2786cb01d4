<script setup lang="ts">
import { EmptyState, UiButton, UiCard } from '@renderer/ui';
import type { AccreditationDetail } from '@shared/registry';
import { ref } from 'vue';
import AccreditationCard from './AccreditationCard.vue';

const AT_ONCE = 20;

defineProps<{ accreditations: AccreditationDetail[] }>();
const shown = ref(AT_ONCE);
</script>

<template>
  <UiCard v-if="accreditations.length === 0">
    <EmptyState title="No accreditation">Its DID is registered, but nobody vouches for it.</EmptyState>
  </UiCard>
  <AccreditationCard
    v-for="accreditation in accreditations.slice(0, shown)"
    :key="accreditation.attributeId"
    :accreditation
  />
  <UiButton v-if="accreditations.length > shown" @click="shown += AT_ONCE">
    Show more ({{ accreditations.length - shown }} left)
  </UiButton>
</template>
