<script setup lang="ts">
import { organisationPath } from '@renderer/format/identifiers';
import { DidText, IdText, PlainText, UiButton, UiCard } from '@renderer/ui';
import { AUDIT_RULES, type AuditFinding } from '@shared/audit';
import { inWords } from './words';

defineProps<{ finding: AuditFinding }>();
</script>

<template>
  <UiCard :title="AUDIT_RULES[finding.rule].title" aria-label="The selected finding">
    <DidText :did="finding.did" />
    <p><PlainText :text="finding.message" /></p>
    <div class="stack tight">
      <h3>What to do</h3>
      <p>{{ finding.remedy }}</p>
    </div>
    <div class="stack tight">
      <h3>Evidence</h3>
      <dl class="facts">
        <dt>Rule</dt>
        <dd class="mono">{{ finding.rule }}</dd>
        <template v-if="finding.attributeId">
          <dt>Attribute</dt>
          <dd><IdText :value="finding.attributeId" short what="attribute id" /></dd>
        </template>
        <template v-for="(value, name) in finding.evidence" :key="name">
          <dt>{{ inWords(name) }}</dt>
          <dd>
            <DidText v-if="/^did:ebsi:\w+$/.test(value)" :did="value" short />
            <IdText v-else-if="/^(0x)?[0-9a-f]{64}$/.test(value)" :value short what="id" />
            <PlainText v-else class="mono" :text="value" />
          </dd>
        </template>
      </dl>
    </div>
    <div class="row no-print">
      <UiButton compact :to="organisationPath(finding.did)">Open the organisation</UiButton>
      <UiButton v-if="finding.attributeId" compact :to="{ path: '/chain', query: { attribute: finding.attributeId } }">
        Show in the chain
      </UiButton>
    </div>
  </UiCard>
</template>
