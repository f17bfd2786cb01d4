<script setup lang="ts">
import { DidText, EmptyState, IdText, PlainText, ShortTable, UiCard } from '@renderer/ui';
import type { Organisation } from '@shared/registry';

defineProps<{ organisation: Organisation }>();
</script>

<template>
  <UiCard>
    <EmptyState v-if="organisation.keys.length === 0" title="No key is on record" />
    <ShortTable v-else aria-label="Keys" :headings="['Key', 'Kind', 'Thumbprint', 'May be used for']" even>
      <tr v-for="key in organisation.keys" :key="key.id">
        <td><IdText :value="key.id" short what="key id" /></td>
        <td><PlainText :text="key.kind" /></td>
        <td><IdText v-if="key.thumbprint" :value="key.thumbprint" what="thumbprint" /></td>
        <td><PlainText :text="key.relationships.join(', ') || 'Nothing'" /></td>
      </tr>
    </ShortTable>
  </UiCard>
  <UiCard v-if="organisation.controllers.length > 0" title="Controllers" description="They may change these keys.">
    <ul class="divided">
      <li v-for="did in organisation.controllers" :key="did"><DidText :party="did" link /></li>
    </ul>
  </UiCard>
</template>
