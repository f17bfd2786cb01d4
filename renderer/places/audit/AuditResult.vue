<script setup lang="ts">
import { ClipboardCheck } from '@lucide/vue';
import type { Caller } from '@renderer/api';
import { DidText, EmptyState, PlainText, SaveButton, StatusBadge, TimeText, UiNotice } from '@renderer/ui';
import { REPORT_FORMATS, type AuditSummary, type ReportFormat, type Severity } from '@shared/audit';
import { dispositionText } from '@shared/engagement';
import { plural } from '@shared/text';
import FindingList from './FindingList.vue';
import { SEVERITIES } from './words';

defineProps<{ summary: AuditSummary }>();

const COUNTED: Record<Severity, (count: number) => string> = {
  critical: (count) => plural(count, 'critical finding'),
  warning: (count) => plural(count, 'warning'),
  info: (count) => `${count.toLocaleString('en')} for information`,
};

const present = ({ bySeverity }: AuditSummary) =>
  (Object.keys(COUNTED) as Severity[]).filter((name) => bySeverity[name] > 0);
const report = (id: string, format: ReportFormat) => (call: Caller) => call('audit.export', { id, format });
</script>

<template>
  <div class="row">
    <div class="row grow" role="status">
      <StatusBadge v-if="summary.bySeverity.critical === 0" tone="good">No critical finding</StatusBadge>
      <StatusBadge v-for="name in present(summary)" :key="name" :tone="SEVERITIES[name].tone">
        {{ COUNTED[name](summary.bySeverity[name]) }}
      </StatusBadge>
      <span class="muted"
        >in {{ plural(summary.attributes, 'accreditation') }}, synced <TimeText :time="summary.syncedAt" relative
      /></span>
    </div>
    <div class="row no-print" role="group" aria-label="Export the findings">
      <SaveButton v-for="format in REPORT_FORMATS" :key="format" compact :file="report(summary.id, format)">
        {{ format.toUpperCase() }} report
      </SaveButton>
    </div>
  </div>
  <UiNotice v-if="summary.caveats.length > 0" tone="warn" title="What limits this audit">
    <p v-for="caveat in summary.caveats" :key="caveat"><PlainText :text="caveat" /></p>
  </UiNotice>
  <FindingList v-if="present(summary).length > 0" :summary />
  <EmptyState v-else title="Nothing is wrong" :icon="ClipboardCheck">
    Every live accreditation is signed by its accreditor, stays within its scope and reaches a trusted root.
  </EmptyState>
  <details v-if="summary.closed.length > 0">
    <summary>{{ plural(summary.closed.length, 'finding') }} decided, and not found in this audit</summary>
    <ul class="divided">
      <li v-for="gone in summary.closed" :key="gone.findingId" class="row">
        <DidText :did="gone.did" short />
        <PlainText :text="`${gone.rule}. ${dispositionText(gone, false)}`" />
      </li>
    </ul>
  </details>
</template>
