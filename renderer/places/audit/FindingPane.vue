<script setup lang="ts">
import { chainPath } from '@renderer/format/accreditation';
import { organisationPath } from '@renderer/format/identifiers';
import { DidText, IdText, NamedText, PlainText, UiButton, UiCard, UiFact } from '@renderer/ui';
import { AUDIT_RULES, type AuditFinding, type AuditSummary } from '@shared/audit';
import { inConsole } from '@shared/console-words';
import { dispositionText } from '@shared/engagement';
import { inWords } from '@shared/text';
import { ref } from 'vue';
import DispositionDialog from './DispositionDialog.vue';

defineProps<{ finding: AuditFinding; summary: AuditSummary }>();
const isDeciding = ref(false);
</script>

<template>
  <UiCard :title="AUDIT_RULES[finding.rule].title" aria-label="The selected finding">
    <DidText :party="{ did: finding.did, name: summary.isFromEngagement ? finding.name : undefined }" />
    <p><NamedText :text="finding.message" brief /></p>
    <div class="stack tight">
      <h3>What to do</h3>
      <p>{{ inConsole(finding.remedy) }}</p>
    </div>
    <div v-if="finding.disposition" class="stack tight">
      <h3>Disposition</h3>
      <p><PlainText :text="dispositionText(finding.disposition)" /></p>
    </div>
    <details>
      <summary>Evidence</summary>
      <dl class="facts">
        <UiFact label="Finding" class="mono">{{ finding.id }}</UiFact>
        <UiFact label="Rule" class="mono">{{ finding.rule }}</UiFact>
        <UiFact v-if="finding.attributeId" label="Attribute">
          <IdText :value="finding.attributeId" short what="attribute id" />
        </UiFact>
        <UiFact v-for="(value, name) in finding.evidence" :key="name" :label="inWords(name)">
          <DidText v-if="/^did:ebsi:\w+$/.test(value)" :party="value" short />
          <IdText v-else-if="/^(0x)?[0-9a-f]{64}$/.test(value)" :value short what="id" />
          <PlainText v-else class="mono" :text="value" />
        </UiFact>
      </dl>
    </details>
    <div v-if="!summary.isFromEngagement" class="row no-print">
      <UiButton compact @click="isDeciding = true">Decide</UiButton>
      <UiButton compact :to="organisationPath(finding.did)">Open the organisation</UiButton>
      <UiButton v-if="finding.attributeId" compact :to="chainPath(finding.attributeId)">Show in the chain</UiButton>
    </div>
    <DispositionDialog v-if="isDeciding" :audit="summary.id" :finding @close="isDeciding = false" />
  </UiCard>
</template>
