<script setup lang="ts">
import { DataTable, PlainText, UiNotice, type Column } from '@renderer/ui';
import type { Plan, PlanAction } from '@shared/chain';
import { describeSettledRows } from '@shared/chain-words';
import { inConsole } from '@shared/console-words';
import { plural } from '@shared/text';

const LINES_SHOWN = 500;
const ACTIONS = { accredit: 'Accredit', renew: 'Renew', rename: 'Rename', reinstate: 'Reinstate', revoke: 'Revoke' };
const COLUMNS: Column<PlanAction>[] = [
  { key: 'line', label: 'Line', width: 60, align: 'end' },
  { key: 'action', label: 'Action', width: 100, text: ({ action }) => ACTIONS[action] },
  { key: 'did', label: 'Organisation', grow: 2, party: ({ did, name }) => (name ? { did, name } : did) },
  { key: 'summary', label: 'Accreditation', grow: 2 },
];

defineProps<{ plan: Plan }>();
</script>

<template>
  <UiNotice
    v-if="plan.problems.length > 0"
    tone="bad"
    :title="`Correct ${plural(plan.problems.length, 'row')}, and open the file again`"
    role="alert"
  >
    <ul class="plain-list">
      <li v-for="({ line, message }, index) in plan.problems.slice(0, LINES_SHOWN)" :key="index">
        <PlainText :text="`Line ${line}: ${inConsole(message)}`" />
      </li>
      <li v-if="plan.problems.length > LINES_SHOWN">And {{ plan.problems.length - LINES_SHOWN }} more.</li>
    </ul>
  </UiNotice>
  <p v-if="describeSettledRows(plan)" role="status">{{ describeSettledRows(plan) }}</p>
  <DataTable
    v-if="plan.actions.length > 0"
    label="Planned actions"
    :columns="COLUMNS"
    :rows="plan.actions"
    :max-rows="10"
  />
  <p v-for="note in plan.notes.slice(0, LINES_SHOWN)" :key="note" class="muted">
    <PlainText :text="inConsole(note)" />
  </p>
</template>
