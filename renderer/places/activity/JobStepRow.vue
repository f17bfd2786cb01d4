<script setup lang="ts">
import { PlainText, StatusBadge } from '@renderer/ui';
import type { JobStep } from '@shared/api/jobs';
import TransactionFacts from './TransactionFacts.vue';
import { STAGES } from '@shared/job-words';

defineProps<{ step: JobStep; open: boolean }>();
</script>

<template>
  <details v-if="step.kind === 'transaction'" :open>
    <summary>
      <StatusBadge class="stage" v-bind="STAGES[step.stage]" />
      {{ step.position + 1 }}. <PlainText :text="step.title" />
    </summary>
    <TransactionFacts class="detail" :facts="{ ...step, to: step.contract }" :signer="step.signer?.name" />
  </details>
  <p v-else class="action">
    <StatusBadge class="stage" v-bind="STAGES[step.stage]" />
    {{ step.position + 1 }}. <PlainText :text="step.title" />
  </p>
</template>

<style scoped>
.stage {
  float: right;
  margin: 2px 0 0 8px;
}
summary,
.action {
  min-height: 24px;
  line-height: 24px;
}
.action {
  padding-left: 14px;
}
.detail {
  margin-top: 8px;
}
</style>
