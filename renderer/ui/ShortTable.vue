<script setup lang="ts">
/** A table whose rows, the slot, may wrap. With `even`, its columns are of one width. Long lists use DataTable. */
defineProps<{ headings: string[]; even?: boolean }>();
</script>

<template>
  <table class="table" :class="{ fixed: even }">
    <thead>
      <tr>
        <th v-for="heading in headings" :key="heading" scope="col">{{ heading }}</th>
      </tr>
    </thead>
    <tbody>
      <slot />
    </tbody>
  </table>
</template>
