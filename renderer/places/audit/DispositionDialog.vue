<script setup lang="ts">
import { useAction } from '@renderer/api';
import { ErrorNote, SelectField, TextField, UiButton, UiDialog } from '@renderer/ui';
import type { AuditFinding } from '@shared/audit';
import { DECISION_WORDS, DECISIONS, type Decision, type Disposition } from '@shared/engagement';
import { ref } from 'vue';

const CHOICES = DECISIONS.map((value) => ({ value, label: DECISION_WORDS[value] }));

const { audit, finding } = defineProps<{ audit: string; finding: AuditFinding }>();
const emit = defineEmits<{ close: []; saved: [Disposition] }>();

const decision = ref<Decision>(finding.disposition?.decision ?? 'to-be-mended');
const reason = ref('');
const author = ref('');

const save = useAction(async (call) => {
  const decided = { decision: decision.value, reason: reason.value, author: author.value };
  emit('saved', await call('audit.decide', { id: audit, findingId: finding.id, ...decided }));
  emit('close');
});
</script>

<template>
  <UiDialog
    open
    title="Decide on this finding"
    description="Every later report shows the decision. The finding is still counted."
    @update:open="emit('close')"
    @submit="save.run()"
  >
    <SelectField v-model="decision" label="Disposition" :options="CHOICES" />
    <TextField v-model="reason" label="Reason" :rows="3" maxlength="2000" required />
    <TextField v-model="author" label="Decided by" maxlength="200" required />
    <ErrorNote :error="save.error" />
    <template #actions>
      <UiButton @click="emit('close')">Cancel</UiButton>
      <UiButton variant="primary" type="submit" :busy="save.pending">Save</UiButton>
    </template>
  </UiDialog>
</template>
