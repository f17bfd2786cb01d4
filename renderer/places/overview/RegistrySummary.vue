<script setup lang="ts">
import { useSystem } from '@renderer/stores/system';
import { PlainText, TimeText, UiButton, UiCard } from '@renderer/ui';
import type { MirrorStatus } from '@shared/registry';

const FIGURES = [
  ['issuers', 'Organisations'],
  ['attributes', 'Accreditations'],
  ['schemas', 'Schemas'],
] as const;

defineProps<{ mirror: MirrorStatus }>();
const system = useSystem();
</script>

<template>
  <UiCard title="In the mirror">
    <template #actions><UiButton compact to="/organisations">Open Organisations</UiButton></template>
    <dl class="figures">
      <div v-for="[key, label] in FIGURES" :key>
        <dt class="muted">{{ label }}</dt>
        <dd>{{ mirror.counts[key].toLocaleString('en') }}</dd>
      </div>
    </dl>
    <hr />
    <dl class="facts">
      <dt>Network</dt>
      <dd><PlainText class="mono" :text="system.network?.baseUrl" /></dd>
      <dt>Last sync</dt>
      <dd><TimeText :time="mirror.syncedAt" none="Never" /></dd>
      <dt>History from</dt>
      <dd><TimeText :time="mirror.historyFrom" none="The first sync" /></dd>
    </dl>
  </UiCard>
</template>

<style scoped>
.figures {
  display: flex;
  flex-wrap: wrap;
  gap: 8px 32px;
}
.figures dd {
  font-size: 22px;
  font-weight: 600;
  line-height: 28px;
}
</style>
