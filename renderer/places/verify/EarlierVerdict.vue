<script setup lang="ts">
import type { EarlierVerdict } from '@renderer/stores/verifying';
import { UiButton, UiNotice } from '@renderer/ui';
import ReportView from './ReportView.vue';

defineProps<{ earlier: EarlierVerdict }>();
defineEmits<{ again: [] }>();
</script>

<template>
  <UiNotice :title="earlier.title">
    Verifying it here judges it as of now, and by this workspace’s trust policy instead.
    <template #actions><UiButton compact @click="$emit('again')">Verify it here</UiButton></template>
  </UiNotice>
  <ReportView v-for="(report, index) in earlier.reports" :key="index" :report />
</template>
