<script setup lang="ts">
import { PlainText, UiNotice } from '@renderer/ui';
import type { RowProblem } from '@shared/credentials';
import { plural } from '@shared/text';

defineProps<{ problems: RowProblem[] }>();
</script>

<template>
  <UiNotice tone="bad" :title="`${plural(problems.length, 'row')} cannot be used, so nothing was signed`" role="alert">
    Correct the file, and choose it again.
  </UiNotice>
  <div class="problems" tabindex="0" role="region" aria-label="Rows that cannot be used">
    <dl class="facts">
      <template v-for="{ line, message } in problems" :key="line">
        <dt>Line {{ line }}</dt>
        <dd><PlainText :text="message" /></dd>
      </template>
    </dl>
  </div>
</template>

<style scoped>
.problems {
  max-height: 240px;
  overflow-y: auto;
}
</style>
