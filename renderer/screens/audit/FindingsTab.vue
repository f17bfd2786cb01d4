<script setup lang="ts">
import { ClipboardCheck, RefreshCw } from '@lucide/vue';
import { useQuery, type Caller } from '@renderer/api';
import { useMirror } from '@renderer/stores/mirror';
import { useViewpoint } from '@renderer/stores/viewpoint';
import { EmptyState, PlainText, QueryView, SaveButton, StatusBadge, TimeText, UiButton, UiNotice } from '@renderer/ui';
import { REPORT_FORMATS, type AuditSummary, type ReportFormat, type Severity } from '@shared/audit';
import { plural } from '@shared/text';
import FindingList from './FindingList.vue';
import RebuildCard from './RebuildCard.vue';
import { SEVERITIES } from './words';

const viewpoint = useViewpoint();
const { sync } = useMirror();
const audit = useQuery('audit.run', () => viewpoint.input);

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
  <EmptyState v-if="audit.error?.code === 'MIRROR_EMPTY'" title="Nothing is mirrored yet" :icon="ClipboardCheck">
    Sync once, or open a snapshot that someone handed you. After that, no network is needed.
    <template #actions>
      <UiButton variant="primary" :icon="RefreshCw" :busy="sync.pending" @click="sync.run()">Sync now</UiButton>
    </template>
  </EmptyState>
  <RebuildCard v-else-if="audit.error?.code === 'MIRROR_CORRUPT'" damaged />
  <QueryView v-else v-slot="{ data }" :query="audit">
    <div class="row">
      <div class="row grow" role="status">
        <StatusBadge v-if="data.bySeverity.critical === 0" tone="good">No critical finding</StatusBadge>
        <StatusBadge v-for="name in present(data)" :key="name" :tone="SEVERITIES[name].tone">
          {{ COUNTED[name](data.bySeverity[name]) }}
        </StatusBadge>
        <span class="muted"
          >in {{ plural(data.attributes, 'accreditation') }}, synced <TimeText :time="data.syncedAt" relative
        /></span>
      </div>
      <div class="row no-print" role="group" aria-label="Export the findings">
        <SaveButton v-for="format in REPORT_FORMATS" :key="format" compact :file="report(data.id, format)">
          {{ format.toUpperCase() }} report
        </SaveButton>
      </div>
    </div>
    <UiNotice v-if="data.caveats.length > 0" tone="warn" title="What limits this audit">
      <p v-for="caveat in data.caveats" :key="caveat"><PlainText :text="caveat" /></p>
    </UiNotice>
    <FindingList v-if="present(data).length > 0" :summary="data" />
    <EmptyState v-else title="Nothing is wrong" :icon="ClipboardCheck">
      Every live accreditation is signed by its accreditor, stays within its scope and reaches a trusted root.
    </EmptyState>
  </QueryView>
</template>
