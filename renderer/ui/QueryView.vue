<script setup lang="ts" generic="T">
import type { Query } from '../api';
import ErrorNote from './ErrorNote.vue';
import ProgressBar from './ProgressBar.vue';
import UiSkeleton from './UiSkeleton.vue';

defineProps<{ query: Query<T> }>();
defineSlots<{ default(props: { data: T }): unknown }>();
</script>

<template>
  <ErrorNote :error="query.error" :retry="query.reload" />
  <slot v-if="query.data !== undefined" :data="query.data" />
  <ProgressBar v-else-if="query.progress" :progress="query.progress" />
  <UiSkeleton v-else-if="query.loading" />
</template>
