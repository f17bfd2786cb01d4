<script setup lang="ts">
import { PlainText, UiCard } from '@renderer/ui';
import type { Disclosures } from '@shared/report';
import { plural } from '@shared/text';

defineProps<{ disclosures: Disclosures }>();
</script>

<template>
  <UiCard title="Disclosed and withheld">
    <dl class="facts">
      <dt>Disclosed</dt>
      <dd><PlainText :text="disclosures.disclosed.join(', ') || 'Nothing'" /></dd>
      <dt>Withheld</dt>
      <dd v-if="disclosures.withheld.length === 0">Nothing</dd>
      <dd v-else>
        <p v-for="{ path, count } in disclosures.withheld" :key="path">
          Up to {{ plural(count, 'claim') }} <PlainText :text="path ? `in ${path}` : 'at the top level'" />
        </p>
        <p class="muted small">Their names are hidden too, and some may be decoys.</p>
      </dd>
    </dl>
  </UiCard>
</template>
