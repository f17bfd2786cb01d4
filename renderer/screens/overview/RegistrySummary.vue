<script setup lang="ts">
import { useQuery } from '@renderer/api';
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
const changes = useQuery('registry.changes', { limit: 5 });
</script>

<template>
  <div class="stack">
    <UiCard title="In the mirror">
      <template #actions><UiButton compact to="/chain">Open the trust chain</UiButton></template>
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
    <UiCard v-if="changes.data?.total" title="Latest changes">
      <ol class="divided">
        <li v-for="(change, index) in changes.data.items" :key="index">
          <p><PlainText :text="change.message" /></p>
          <p class="muted small">
            <TimeText :time="change.seenAt" relative />{{ change.ours ? ', from this workspace' : '' }}
          </p>
        </li>
      </ol>
    </UiCard>
  </div>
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
