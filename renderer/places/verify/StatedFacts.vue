<script setup lang="ts">
import { FORMATS } from '@renderer/format/verdicts';
import { DidText, IdText, PlainText, TimeText, UiCard, UiFact } from '@renderer/ui';
import type { Report } from '@shared/report';
import { isPresentation } from '@shared/report-parts';
import { plural } from '@shared/text';
import ClaimList from '../credentials/ClaimList.vue';
import { claimsOf, titleOf } from './reading';

defineProps<{ report: Report }>();
</script>

<template>
  <UiCard
    :title="titleOf(report)"
    :description="report.verdict === 'valid' ? undefined : 'This is what it says of itself. Do not rely on it.'"
  >
    <ClaimList :most="12" :claims="claimsOf(report)" />
    <dl class="facts">
      <template v-if="report.disclosures">
        <UiFact label="Disclosed" :text="report.disclosures.disclosed.join(', ') || 'Nothing'" />
        <UiFact v-for="{ path, count } in report.disclosures.withheld" :key="path" label="Withheld">
          Up to {{ plural(count, 'claim') }} <PlainText :text="path ? `in ${path}` : 'at the top level'" />. Some may be
          decoys.
        </UiFact>
      </template>
      <UiFact v-if="report.issuer" :label="isPresentation(report) ? 'Presented by' : 'Issued by'">
        <DidText :party="report.issuer" :short="isPresentation(report)" link />
      </UiFact>
      <UiFact v-if="report.subject && report.subject !== report.issuer" label="Issued to">
        <DidText :party="report.subject" short />
      </UiFact>
      <UiFact label="Dated"><TimeText :time="report.issuedAt" none="Not stated" /></UiFact>
      <UiFact label="Lasts">
        From <TimeText :time="report.validFrom" none="any time" /> until
        <TimeText :time="report.validUntil" none="further notice" />
      </UiFact>
      <UiFact label="Form" class="row">
        {{ FORMATS[report.format] }} <IdText v-if="report.id" class="muted" :value="report.id" short what="id" />
      </UiFact>
    </dl>
  </UiCard>
</template>
