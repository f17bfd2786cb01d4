<script setup lang="ts">
import { ClipboardCheck } from '@lucide/vue';
import { DidText, EmptyState, NamedText, PlainText, TimeText, ToneIcon, UiCard, UiNotice } from '@renderer/ui';
import type { AuditSummary, Severity } from '@shared/audit';
import { inConsole } from '@shared/console-words';
import { dispositionText } from '@shared/engagement';
import { plural } from '@shared/text';
import FindingList from './FindingList.vue';
import { SEVERITIES } from './words';

const COUNTED: Record<Severity, [string, string]> = {
  critical: ['critical finding', 'critical findings'],
  warning: ['warning', 'warnings'],
  info: ['for information', 'for information'],
};

defineProps<{ summary: AuditSummary }>();
</script>

<template>
  <UiCard role="status" aria-label="Result">
    <div class="figures row">
      <p v-for="([one, many], severity) in COUNTED" :key="severity" class="row">
        <ToneIcon :tone="summary.bySeverity[severity] > 0 ? SEVERITIES[severity].tone : 'good'" />
        <strong>{{ summary.bySeverity[severity].toLocaleString('en') }}</strong>
        {{ summary.bySeverity[severity] === 1 ? one : many }}
      </p>
    </div>
    <p class="muted">
      In {{ plural(summary.attributes, 'accreditation') }}
      <template v-if="summary.root">of the chain of <NamedText :text="summary.root" brief />{{ ' ' }}</template>
      <PlainText :text="summary.snapshot ? `in ${summary.snapshot.fileName}` : `on ${summary.network.name}`" />, as of
      <TimeText :time="summary.at" />. The registry was read <TimeText :time="summary.syncedAt" relative />.
    </p>
  </UiCard>
  <UiNotice
    v-if="summary.caveats.length > 0"
    tone="warn"
    title="What limits this audit"
    :text="summary.caveats.map(inConsole)"
  />
  <FindingList :summary>
    <EmptyState v-if="summary.attributes === 0" title="There is nothing to audit" :icon="ClipboardCheck">
      No accreditation is on record at that time.
    </EmptyState>
    <EmptyState v-else title="Nothing is wrong" :icon="ClipboardCheck">
      Every live accreditation is signed by its accreditor, stays within its scope and reaches a trusted root.
    </EmptyState>
  </FindingList>
  <details v-if="summary.closed.length > 0">
    <summary>{{ plural(summary.closed.length, 'finding') }} decided, and not found in this audit</summary>
    <ul class="divided">
      <li v-for="gone in summary.closed" :key="gone.findingId" class="row">
        <DidText :party="gone.did" short />
        <PlainText :text="`${gone.rule}. ${dispositionText(gone, false)}`" />
      </li>
    </ul>
  </details>
</template>

<style scoped>
.figures {
  gap: 8px 40px;
}
strong {
  font-size: 22px;
  line-height: 28px;
}
</style>
