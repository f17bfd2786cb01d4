<script setup lang="ts">
import { DidText, PlainText, StatusBadge, UiButton, UiCard, UiFact, UiTag } from '@renderer/ui';
import type { DidView } from '@shared/dids';
import { ref } from 'vue';
import DocumentDialog from './DocumentDialog.vue';
import { purposesInWords, shortPrint } from './words';

defineProps<{ view: DidView }>();
const isChanging = ref(false);
</script>

<template>
  <UiCard title="DID document" description="What the registry shows everyone today.">
    <template #actions><UiButton @click="isChanging = true">Change the document</UiButton></template>
    <dl class="facts">
      <UiFact label="Keys" class="stack tight">
        <div v-for="key in view.keys" :key="key.id" class="row">
          <PlainText class="mono" :text="shortPrint(key.fingerprint ?? key.id)" />
          <span>{{ purposesInWords(key.purposes) }}</span>
          <UiTag v-if="key.recovery && !key.held">recovery key</UiTag>
          <UiTag v-else-if="!key.held">not held here</UiTag>
          <UiTag v-else-if="key.held.state === 'retired'">retired</UiTag>
          <StatusBadge
            v-if="key.endsSoon"
            :tone="key.held?.state === 'active' ? 'warn' : 'neutral'"
            word="Ends within 90 days"
          />
        </div>
      </UiFact>
      <UiFact label="Controllers" class="stack tight">
        <DidText v-for="party in view.controllers" :key="party.did" :party short />
      </UiFact>
      <UiFact label="Services" class="stack tight">
        <PlainText v-for="({ type, endpoint }, index) in view.services" :key="index" :text="`${type}: ${endpoint}`" />
        <span v-if="view.services.length === 0" class="muted">None</span>
      </UiFact>
    </dl>
    <DocumentDialog v-if="isChanging" :view @close="isChanging = false" />
  </UiCard>
</template>
