<script setup lang="ts">
import { SearchX } from '@lucide/vue';
import { usePagedRows } from '@renderer/api';
import { organisationPath } from '@renderer/format/identifiers';
import { useViewpoint } from '@renderer/stores/viewpoint';
import {
  DataTable,
  DidText,
  EmptyState,
  ErrorNote,
  FilterField,
  SelectField,
  StatusBadge,
  UiButton,
  UiSkeleton,
  type Column,
} from '@renderer/ui';
import { AUDIT_RULES, type AuditFinding, type AuditRule, type AuditSummary, type Severity } from '@shared/audit';
import { DECISION_WORDS, type Disposition } from '@shared/engagement';
import { refDebounced } from '@vueuse/core';
import { computed, ref, shallowRef, watch } from 'vue';
import { useRouter } from 'vue-router';
import FindingPane from './FindingPane.vue';
import { SEVERITIES } from './words';

const COLUMNS: Column<AuditFinding>[] = [
  { key: 'severity', label: 'Severity', width: 120 },
  { key: 'rule', label: 'Finding', grow: 1.5, text: ({ rule }) => AUDIT_RULES[rule].title },
  { key: 'organisation', label: 'Organisation', grow: 1.5 },
  {
    key: 'disposition',
    label: 'Disposition',
    width: 110,
    text: ({ disposition }) => (disposition ? DECISION_WORDS[disposition.decision] : ''),
  },
];
const SEVERITY_CHOICES = [
  { value: '', label: 'Any severity' },
  ...Object.entries(SEVERITIES).map(([value, { word }]) => ({ value, label: word })),
] as { value: Severity | ''; label: string }[];

const props = defineProps<{ summary: AuditSummary }>();
const router = useRouter();
const viewpoint = useViewpoint();

const text = ref('');
const severity = ref<Severity | ''>('');
const rule = ref('');
const settledText = refDebounced(text, 100);
const ruleChoices = computed(() => [
  { value: '', label: 'Any finding' },
  ...Object.entries(props.summary.byRule).map(([value, count]) => ({
    value,
    label: `${AUDIT_RULES[value as AuditRule].title} (${count.toLocaleString('en')})`,
  })),
]);

const rows = usePagedRows('audit.findings', () => ({
  id: props.summary.id,
  text: settledText.value.trim() || undefined,
  severity: severity.value || undefined,
  rule: rule.value || undefined,
}));

const chosen = shallowRef<AuditFinding>();
const shown = computed(() => chosen.value ?? rows.at(0));
watch(
  [settledText, severity, rule, () => JSON.stringify([viewpoint.input, props.summary.byRule])],
  () => (chosen.value = undefined),
);

function showDecision(disposition: Disposition): void {
  chosen.value = shown.value && { ...shown.value, disposition };
  void rows.reload();
}

function clearFilter(): void {
  text.value = severity.value = rule.value = '';
}
</script>

<template>
  <div class="row no-print">
    <FilterField v-model="text" label="Filter by name, DID or words" />
    <SelectField v-model="severity" label="Severity" hide-label :options="SEVERITY_CHOICES" />
    <SelectField v-model="rule" class="rules" label="Finding" hide-label :options="ruleChoices" />
  </div>
  <ErrorNote :error="rows.error" :retry="rows.reload" />
  <div v-if="rows.ready" class="panes">
    <div class="stack list">
      <DataTable
        label="Findings"
        fill
        :columns="COLUMNS"
        :rows
        :is-selected="(row) => row.id === shown?.id"
        @select="chosen = $event"
        @open="router.push(organisationPath($event.did))"
      >
        <template #severity="{ row }">
          <StatusBadge :tone="SEVERITIES[row.severity].tone">{{ SEVERITIES[row.severity].word }}</StatusBadge>
        </template>
        <template #organisation="{ row }"
          ><DidText :did="row.did" :name="summary.isFromEngagement ? row.name : undefined" short
        /></template>
        <template #empty>
          <EmptyState title="No finding matches" :icon="SearchX">
            <template #actions><UiButton @click="clearFilter">Clear the filter</UiButton></template>
          </EmptyState>
        </template>
      </DataTable>
    </div>
    <FindingPane v-if="shown && rows.total > 0" class="pane" :finding="shown" :summary @decided="showDecision" />
  </div>
  <UiSkeleton v-else-if="!rows.error" />
</template>

<style scoped>
.rules {
  max-width: min(320px, 100%);
}
.panes {
  display: flex;
  flex: 1;
  gap: 16px;
}
.list {
  flex: 1;
  min-width: 0;
}
.pane {
  align-self: start;
  width: 340px;
}
@container page (width < 860px) {
  .panes {
    flex-direction: column;
  }
  .pane {
    width: 100%;
  }
}
</style>
