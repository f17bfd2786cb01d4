<script setup lang="ts">
import type { ActionState } from '../api';
import ErrorNote from './ErrorNote.vue';
import ProgressBar from './ProgressBar.vue';
import UiButton from './UiButton.vue';

defineProps<{ action: ActionState }>();
</script>

<template>
  <div v-if="action.pending && action.progress" class="row">
    <ProgressBar class="grow" :progress="action.progress" />
    <UiButton @click="action.cancel()">Cancel</UiButton>
  </div>
  <ErrorNote v-else :error="action.error" />
</template>
