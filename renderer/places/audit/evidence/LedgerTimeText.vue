<script setup lang="ts">
import { TimeText, UiTag } from '@renderer/ui';
import type { LedgerTime } from '@shared/cases';

defineProps<{ time: LedgerTime }>();
</script>

<template>
  <TimeText class="muted" :time="time.at" none="No date" />
  <UiTag v-if="time.source === 'external'">time on the writer’s word</UiTag>
</template>
