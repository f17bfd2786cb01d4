<script setup lang="ts">
import { FORMATS } from '@renderer/format/verdicts';
import { DidText, IdText, PlainText, TimeText, UiCard } from '@renderer/ui';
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
        <dt>Disclosed</dt>
        <dd><PlainText :text="report.disclosures.disclosed.join(', ') || 'Nothing'" /></dd>
        <template v-for="{ path, count } in report.disclosures.withheld" :key="path">
          <dt>Withheld</dt>
          <dd>
            Up to {{ plural(count, 'claim') }} <PlainText :text="path ? `in ${path}` : 'at the top level'" />. Some may
            be decoys.
          </dd>
        </template>
      </template>
      <template v-if="report.issuer">
        <dt>{{ isPresentation(report) ? 'Presented by' : 'Issued by' }}</dt>
        <dd><DidText :did="report.issuer" :short="isPresentation(report)" link /></dd>
      </template>
      <template v-if="report.subject && report.subject !== report.issuer">
        <dt>Issued to</dt>
        <dd><DidText :did="report.subject" short /></dd>
      </template>
      <dt>Dated</dt>
      <dd><TimeText :time="report.issuedAt" none="Not stated" /></dd>
      <dt>Lasts</dt>
      <dd>
        From <TimeText :time="report.validFrom" none="any time" /> until
        <TimeText :time="report.validUntil" none="further notice" />
      </dd>
      <dt>Form</dt>
      <dd class="row">
        {{ FORMATS[report.format] }} <IdText v-if="report.id" class="muted" :value="report.id" short what="id" />
      </dd>
    </dl>
  </UiCard>
</template>
