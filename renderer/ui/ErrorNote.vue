<script setup lang="ts">
import type { ErrorBody, ErrorCode } from '@shared/errors/index';
import { computed } from 'vue';
import CopyButton from './CopyButton.vue';
import PlainText from './PlainText.vue';
import UiButton from './UiButton.vue';
import UiNotice from './UiNotice.vue';

/** Being offline is a state to work in, and no fault. */
const OFFLINE: ErrorCode[] = ['NETWORK_UNAVAILABLE', 'SYNC_INCOMPLETE'];

const props = defineProps<{ error: ErrorBody | undefined; retry?: () => unknown }>();
/** Every second part was between backticks: a command or a setting. */
const remedy = computed(() => props.error?.remedy.split(/`([^`]+)`/) ?? []);
</script>

<template>
  <UiNotice v-if="error" :tone="OFFLINE.includes(error.code) ? 'neutral' : 'bad'" :title="error.message" role="alert">
    <p><PlainText v-for="(text, index) in remedy" :key="index" :text :class="{ mono: index % 2 === 1 }" /></p>
    <p class="code muted">
      <code>{{ error.code }}</code>
      <CopyButton :text="`${error.code}: ${error.message}`" label="Copy the error" />
    </p>
    <template v-if="retry" #actions><UiButton compact @click="retry()">Try again</UiButton></template>
  </UiNotice>
</template>

<style scoped>
.code {
  display: flex;
  align-items: center;
  gap: 4px;
}
</style>
