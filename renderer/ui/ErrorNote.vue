<script setup lang="ts">
import type { ErrorBody } from '@shared/errors/index';
import CopyButton from './CopyButton.vue';
import PlainText from './PlainText.vue';
import UiButton from './UiButton.vue';
import UiNotice from './UiNotice.vue';

defineProps<{ error: ErrorBody | undefined; retry?: () => unknown }>();
</script>

<template>
  <UiNotice v-if="error" tone="bad" :title="error.message" role="alert">
    <p><PlainText :text="error.remedy" /></p>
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
