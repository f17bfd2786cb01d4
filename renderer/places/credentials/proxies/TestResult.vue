<script setup lang="ts">
import { PlainText, ToneIcon, UiNotice } from '@renderer/ui';
import type { ProxyTest } from '@shared/api/proxies';
import { inConsole } from '@shared/console-words';

defineProps<{ test: ProxyTest }>();
</script>

<template>
  <UiNotice
    :tone="test.passed ? 'good' : 'bad'"
    :title="test.passed ? 'The test passed' : 'The test failed'"
    role="status"
  >
    <div class="stack tight">
      <PlainText class="mono small" :text="test.url" />
      <p v-for="{ title, passed, message } in test.steps" :key="title" class="step">
        <ToneIcon :tone="passed ? 'good' : 'bad'" />
        <PlainText :text="`${title}: ${message}`" />
      </p>
      <p v-if="test.remedy"><PlainText :text="inConsole(test.remedy)" /></p>
    </div>
  </UiNotice>
</template>

<style scoped>
.step {
  display: flex;
  align-items: baseline;
  gap: 6px;
}
.step > :first-child {
  align-self: center;
}
</style>
