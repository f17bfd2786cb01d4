<script setup lang="ts" generic="Row">
import { computed } from 'vue';
import PartyName from './PartyName.vue';
import PlainText from './PlainText.vue';
import StatusBadge from './StatusBadge.vue';
import { cellText, momentOf, partyOf, type Column } from './table';
import TimeText from './TimeText.vue';

const { column, row } = defineProps<{ column: Column<Row>; row: Row }>();
const party = computed(() => partyOf(column, row));
const time = computed(() => momentOf(column, row));
</script>

<template>
  <PartyName v-if="party" :party />
  <TimeText v-else-if="time !== undefined" class="truncate" :time :day="!!column.day" />
  <StatusBadge v-else-if="column.badge" v-bind="column.badge(row)" />
  <PlainText v-else class="truncate" :text="cellText(column, row)" />
</template>
