<script setup lang="ts">
import { JsonView, NamedText, UiCard, UiNotice } from '@renderer/ui';
import type { Report } from '@shared/report';
import { isFault, isPresentation, outcomeOf } from '@shared/report-parts';
import { computed, nextTick, ref, useTemplateRef } from 'vue';
import ChainLinks from './ChainLinks.vue';
import CheckList from './CheckList.vue';
import { findField } from './fields';
import StatedFacts from './StatedFacts.vue';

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
      <StatedFacts v-if="report.format !== 'unknown'" :report />
      <UiCard title="Checks">
        <CheckList :checks="report.checks" :content="report.content" @point="pointAt" />
        <UiNotice v-if="report.warnings.length > 0" title="Worth knowing, though it changes no verdict">
          <ul>
            <li v-for="(warning, index) in report.warnings" :key="index"><NamedText :text="warning.message" /></li>
          </ul>
        </UiNotice>
      </UiCard>
    </div>
    <div v-if="report.chain.length > 0 || !isPresentation(report)" class="stack">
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
    </div>
  </div>
  <UiCard v-if="report.content" title="Decoded content" description="It may hold personal data.">
    <div ref="content"><JsonView :value="report.content" label="Decoded token" :marked /></div>
  </UiCard>
</template>
