<script setup lang="ts">
import type { DecodedCall } from '@shared/review';
import { PlainText, UiFact } from '../ui';

const LONG_VALUE = 300;

defineProps<{ call: DecodedCall; contract?: string }>();
</script>

<template>
  <dl class="facts boxed call">
    <UiFact label="Call">
      <code>{{ call.method }}</code>
      <span class="muted"
        >(<code>{{ call.selector }}</code
        >) on {{ call.registry }}</span
      >
    </UiFact>
    <UiFact v-if="contract" label="Contract" class="mono" :text="contract" />
    <template v-for="argument in call.arguments" :key="argument.name">
      <dt class="mono" :title="argument.type">{{ argument.name }}</dt>
      <dd class="argument row">
        <template v-for="(text, index) in [argument.meaning, argument.value]" :key="index">
          <details v-if="text && text.length > LONG_VALUE">
            <summary>
              {{ index === 0 ? 'As text' : 'As bytes' }}, {{ text.length.toLocaleString('en') }} characters
            </summary>
            <PlainText class="mono" :text />
          </details>
          <p v-else-if="text" :class="{ mono: index === 1, muted: index === 1 && argument.meaning }">
            <PlainText :text />
          </p>
        </template>
      </dd>
    </template>
  </dl>
</template>

<style scoped>
.call {
  gap: 4px 16px;
  padding: 8px 12px;
  background: var(--background);
}
.argument {
  align-items: baseline;
  gap: 0 8px;
}
.argument details {
  width: 100%;
}
summary {
  font-weight: 400;
}
</style>
