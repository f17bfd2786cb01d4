<script setup lang="ts">
import { useAction } from '@renderer/api';
import { FormDialog, SelectField, TextField } from '@renderer/ui';
import type { AuditFinding } from '@shared/audit';
import { DECISION_WORDS, DECISIONS, type Decision } from '@shared/engagement';
import { ref } from 'vue';

const CHOICES = DECISIONS.map((value) => ({ value, label: DECISION_WORDS[value] }));

const { audit, finding } = defineProps<{ audit: string; finding: AuditFinding }>();
const emit = defineEmits<{ close: [] }>();

const decision = ref<Decision>(finding.disposition?.decision ?? 'to-be-mended');
const reason = ref('');
const author = ref('');

const save = useAction(async (call) => {
  const decided = { decision: decision.value, reason: reason.value, author: author.value };
  await call('audit.decide', { id: audit, findingId: finding.id, ...decided });
  emit('close');
});
</script>

<template>
  <FormDialog
    title="Decide on this finding"
    description="Every later report shows the decision. The finding is still counted."
    :action="save"
    submit="Save"
    @close="emit('close')"
  >
    <SelectField v-model="decision" label="Disposition" :options="CHOICES" />
    <TextField v-model="reason" label="Reason" :rows="3" maxlength="2000" required />
    <TextField v-model="author" label="Decided by" maxlength="200" required />
  </FormDialog>
</template>
