<script setup lang="ts">
import { StatusBadge } from '@renderer/ui';
import { stateOfList, type StoredList } from '@shared/trusted-lists';
import { computed } from 'vue';

const props = defineProps<{ list: StoredList }>();
const state = computed(() => stateOfList(props.list));
</script>

<template>
  <StatusBadge :tone="state === 'in date' ? 'good' : 'warn'">{{
    state.charAt(0).toUpperCase() + state.slice(1)
  }}</StatusBadge>
</template>
