<script setup lang="ts">
import { useSystem } from '@renderer/stores/system';
import { TimeText, UiButton, UiCard, UiFact } from '@renderer/ui';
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
    <dl class="figures row">
      <div v-for="[key, label] in FIGURES" :key>
        <dt class="muted">{{ label }}</dt>
        <dd>{{ mirror.counts[key].toLocaleString('en') }}</dd>
      </div>
    </dl>
    <hr />
    <dl class="facts">
      <UiFact label="Network" class="mono" :text="system.network?.baseUrl" />
      <UiFact label="Last sync"><TimeText :time="mirror.syncedAt" none="Never" /></UiFact>
      <UiFact label="History from"><TimeText :time="mirror.historyFrom" none="The first sync" /></UiFact>
    </dl>
  </UiCard>
</template>

<style scoped>
.figures {
  gap: 8px 32px;
}
.figures dd {
  font-size: 22px;
  font-weight: 600;
  line-height: 28px;
}
</style>
