<script setup lang="ts">
import { FORMATS } from '@renderer/format/verdicts';
import { DidText, IdText, JsonView, PlainText, TimeText, UiCard, UiNotice } from '@renderer/ui';
import type { Report } from '@shared/report';
import { computed, nextTick, ref, useTemplateRef } from 'vue';
import ChainLinks from './ChainLinks.vue';
import CheckList from './CheckList.vue';
import DisclosureList from './DisclosureList.vue';
import { findField } from './fields';
import { isFault, isPresentation, outcomeOf } from '@shared/report-parts';

const props = defineProps<{ report: Report }>();
const content = useTemplateRef('content');

const isSigned = computed(() => outcomeOf([props.report], ['signature']) === 'pass');
const pointedAt = ref<string>();
const marked = computed(() =>
  pointedAt.value
    ? [pointedAt.value]
    : props.report.checks.filter(isFault).flatMap(({ field }) => findField(props.report.content, field)?.path ?? []),
);

async function pointAt(path: string): Promise<void> {
  pointedAt.value = path;
  await nextTick();
  const field = content.value?.querySelector<HTMLElement>('.marked');
  field?.scrollIntoView({ block: 'center' });
  field?.focus({ preventScroll: true });
}
</script>

<template>
  <div class="split">
    <div class="stack">
      <UiCard title="Checks">
        <CheckList :checks="report.checks" :content="report.content" @point="pointAt" />
        <UiNotice v-if="report.warnings.length > 0" title="Worth knowing, though it changes no verdict">
          <ul>
            <li v-for="(warning, index) in report.warnings" :key="index"><PlainText :text="warning.message" /></li>
          </ul>
        </UiNotice>
      </UiCard>
    </div>
    <div v-if="report.format !== 'unknown'" class="stack">
      <UiCard
        v-if="report.chain.length > 0"
        title="Trust chain"
        :description="
          isSigned ? 'From the issuer up to the root.' : 'The chain that it cites. No signature ties the token to it.'
        "
      >
        <ChainLinks :chain="report.chain" />
      </UiCard>
      <slot />
      <UiCard title="What it says">
        <dl class="facts">
          <dt>Format</dt>
          <dd>{{ FORMATS[report.format] }}</dd>
          <dt>Types</dt>
          <dd><PlainText :text="report.types.join(', ')" /></dd>
          <template v-if="report.issuer">
            <dt>{{ isPresentation(report) ? 'Holder' : 'Issuer' }}</dt>
            <dd><DidText :did="report.issuer" link /></dd>
          </template>
          <template v-if="report.subject && report.subject !== report.issuer">
            <dt>Subject</dt>
            <dd><DidText :did="report.subject" short /></dd>
          </template>
          <template v-if="report.id">
            <dt>Id</dt>
            <dd><IdText :value="report.id" short what="id" /></dd>
          </template>
          <dt>Issued</dt>
          <dd><TimeText :time="report.issuedAt" none="Not stated" /></dd>
          <dt>Valid from</dt>
          <dd><TimeText :time="report.validFrom" none="Not stated" /></dd>
          <dt>Valid until</dt>
          <dd><TimeText :time="report.validUntil" none="No end" /></dd>
        </dl>
      </UiCard>
      <DisclosureList v-if="report.disclosures" :disclosures="report.disclosures" />
    </div>
  </div>
  <UiCard v-if="report.content" title="Decoded content" description="It may hold personal data.">
    <div ref="content"><JsonView :value="report.content" label="Decoded token" :marked /></div>
  </UiCard>
</template>
