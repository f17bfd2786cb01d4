<script setup lang="ts">
import { Download } from '@lucide/vue';
import { useList, usePagedRows } from '@renderer/api';
import { organisationPath } from '@renderer/format/identifiers';
import { ListView, SelectField, UiButton, type Column } from '@renderer/ui';
import { AUDIT_RULES, type AuditFinding, type AuditRule, type AuditSummary, type Severity } from '@shared/audit';
import { DECISION_WORDS } from '@shared/engagement';
import { plural } from '@shared/text';
import { computed, ref } from 'vue';
import ExportDialog from './ExportDialog.vue';
import FindingPane from './FindingPane.vue';
import { SEVERITIES } from './words';

const COLUMNS: Column<AuditFinding>[] = [
  { key: 'severity', label: 'Severity', width: 120, badge: ({ severity }) => SEVERITIES[severity] },
  { key: 'organisation', label: 'Organisation', grow: 1.8, party: (finding) => finding },
  { key: 'rule', label: 'Finding', grow: 2.2, text: ({ rule }) => AUDIT_RULES[rule].title },
  {
    key: 'disposition',
    label: 'Disposition',
    width: 110,
    text: ({ disposition }) => disposition && DECISION_WORDS[disposition.decision],
    optional: true,
  },
];
const SEVERITY_CHOICES = [
  { value: '', label: 'Any severity' },
  ...Object.entries(SEVERITIES).map(([value, { word }]) => ({ value, label: word })),
] as { value: Severity | ''; label: string }[];

const { summary } = defineProps<{ summary: AuditSummary }>();
const list = useList<{ severity: Severity; rule: string }>('finding', ['severity', 'rule']);
const ruleChoices = computed(() => [
  { value: '', label: 'Any finding' },
  ...Object.entries(summary.byRule).map(([value, count]) => ({
    value,
    label: `${AUDIT_RULES[value as AuditRule].title} (${count.toLocaleString('en')})`,
  })),
]);
const filter = computed(() => ({
  id: summary.id,
  text: list.search,
  severity: list.choices.severity || undefined,
  rule: list.choices.rule || undefined,
}));
const rows = usePagedRows('audit.findings', () => filter.value);
const isExporting = ref(false);
</script>

<template>
  <ListView
    label="Findings"
    noun="finding"
    selects-first
    :list
    :columns="COLUMNS"
    :rows
    @open="$router.push(organisationPath($event.did))"
  >
    <template #filters>
      <SelectField v-model="list.choices.severity" label="Severity" hide-label :options="SEVERITY_CHOICES" />
      <SelectField v-model="list.choices.rule" class="rules" label="Finding" hide-label :options="ruleChoices" />
    </template>
    <template #export><UiButton :icon="Download" @click="isExporting = true">Export the report…</UiButton></template>
    <template #empty><slot /></template>
    <template #detail="{ row }"><FindingPane :finding="row" :summary /></template>
  </ListView>
  <ExportDialog
    v-if="isExporting"
    title="Export the report"
    :description="`It holds ${plural(rows.total, 'finding')}${list.isFiltered ? ', and says by which filter the others were left out' : ''}.`"
    has-formats
    anchor-as="report"
    :make="(call, { format }) => call('audit.export', { ...filter, format })"
    @close="isExporting = false"
  />
</template>

<style scoped>
.rules {
  max-width: min(200px, 100%);
}
</style>
