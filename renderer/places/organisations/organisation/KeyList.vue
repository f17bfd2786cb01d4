<script setup lang="ts">
import { DidText, EmptyState, IdText, PlainText, UiCard } from '@renderer/ui';
import type { Organisation } from '@shared/registry';

defineProps<{ organisation: Organisation }>();
</script>

<template>
  <UiCard>
    <EmptyState v-if="organisation.keys.length === 0" title="No key is on record" />
    <table v-else class="table" aria-label="Keys">
      <thead>
        <tr>
          <th scope="col">Key</th>
          <th scope="col">Kind</th>
          <th scope="col">Thumbprint</th>
          <th scope="col">May be used for</th>
        </tr>
      </thead>
      <tbody>
        <tr v-for="key in organisation.keys" :key="key.id">
          <td><IdText :value="key.id" short what="key id" /></td>
          <td><PlainText :text="key.kind" /></td>
          <td><IdText v-if="key.thumbprint" :value="key.thumbprint" what="thumbprint" /></td>
          <td><PlainText :text="key.relationships.join(', ') || 'Nothing'" /></td>
        </tr>
      </tbody>
    </table>
  </UiCard>
  <UiCard v-if="organisation.controllers.length > 0" title="Controllers" description="They may change these keys.">
    <ul class="divided">
      <li v-for="did in organisation.controllers" :key="did"><DidText :did link /></li>
    </ul>
  </UiCard>
</template>

<style scoped>
table {
  table-layout: fixed;
}
</style>
