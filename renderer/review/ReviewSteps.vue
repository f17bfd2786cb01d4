<script setup lang="ts">
import type { Review } from '@shared/review';
import { plural } from '@shared/text';
import { shallowRef } from 'vue';
import { useAction } from '../api';
import { ErrorNote, PlainText, UiButton, UiTag } from '../ui';
import DecodedCallView from './DecodedCallView.vue';

const { review } = defineProps<{ review: Review }>();
const steps = shallowRef(review.steps);

const more = useAction(async (call) => {
  const { items } = await call('jobs.reviewSteps', { reviewId: review.id, offset: steps.value.length });
  steps.value = [...steps.value, ...items];
});
</script>

<template>
  <h3>
    {{ plural(review.stepCount, 'step') }}
    <span class="muted count">{{
      review.transactionCount > 0 ? plural(review.transactionCount, 'transaction') : 'Nothing goes on the ledger'
    }}</span>
  </h3>
  <ol>
    <li v-for="(step, index) in steps" :key="index">
      <details v-if="step.call" :open="review.transactionCount === 1">
        <summary>
          <PlainText :text="step.title" /> <UiTag>{{ step.call.method }}</UiTag>
        </summary>
        <DecodedCallView :call="step.call" :contract="step.contract" />
      </details>
      <PlainText v-else :text="step.title" />
    </li>
  </ol>
  <UiButton v-if="steps.length < review.stepCount" compact :action="more">
    Show more steps ({{ review.stepCount - steps.length }} left)
  </UiButton>
  <ErrorNote :error="more.error" />
  <p v-if="review.transactionCount > 0" class="muted small">
    Each transaction is compared with these calls, byte for byte. Any difference blocks signing.
  </p>
</template>

<style scoped>
.count {
  margin-left: 8px;
  font-weight: 400;
}
ol {
  padding-left: 28px;
}
li {
  padding: 2px 0;
}
li::marker {
  color: var(--muted);
}
summary {
  font-weight: 400;
}
</style>
