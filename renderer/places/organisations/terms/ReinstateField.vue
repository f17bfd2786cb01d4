<script setup lang="ts">
import { CheckField } from '@renderer/ui';

/** Shown only once a revocation has stood in the way, so that it is never ticked out of habit. */
defineProps<{ error?: { code: string } }>();
const reinstate = defineModel<boolean>({ required: true });
</script>

<template>
  <CheckField
    v-if="reinstate || error?.code === 'REVOCATION_STANDS'"
    v-model="reinstate"
    label="Reinstate it, although it was revoked"
  />
</template>
