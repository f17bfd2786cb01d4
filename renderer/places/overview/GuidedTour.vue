<script setup lang="ts">
import { Check } from '@lucide/vue';
import { useRouteText } from '@renderer/api';
import { VERDICTS } from '@renderer/format/verdicts';
import { announce } from '@renderer/stores/notices';
import { usePreferences } from '@renderer/stores/preferences';
import { useVerifying } from '@renderer/stores/verifying';
import { ActionStatus, ErrorNote, NamedText, UiButton, UiCard, UiNotice } from '@renderer/ui';
import { computed, ref, watch } from 'vue';
import { COLLEGE, STEPS, useTour } from './use-tour';

const PAGES = [
  { title: 'Accredit', text: 'The ministry invites a college to issue diplomas.', button: `Accredit ${COLLEGE}` },
  {
    title: 'Accept',
    text: 'The college registers its DID and files the accreditation.',
    button: 'Accept the invitation',
  },
  { title: 'Issue and verify', text: 'Its first diploma is checked up to the root.', button: 'Issue a diploma' },
  { title: 'Revoke', text: 'The same diploma now fails, and says why.', button: `Revoke ${COLLEGE}` },
];

const verifying = useVerifying();
const { step, next, diploma, verdict, error } = useTour();
const preferences = usePreferences();
const asked = useRouteText('tour');
watch(asked, () => asked.value && preferences.set({ hidesTour: false }), { immediate: true });

// The last known step stays while the next is being read, so that its button keeps the focus.
const reached = ref<number>();
watch(step, (now) => now && (reached.value = STEPS.indexOf(now)), { immediate: true });
const page = computed(() => (reached.value === undefined ? undefined : PAGES[reached.value]));

const report = computed(() => verdict.data?.[0]);
const headline = computed(() => report.value && `The diploma is ${VERDICTS[report.value.verdict].word.toLowerCase()}`);
watch(headline, (text) => text && announce(text));

function hide(): void {
  preferences.set({ hidesTour: true });
  asked.value = '';
}
</script>

<template>
  <UiCard
    v-if="preferences.ready && !preferences.current.hidesTour"
    class="no-print"
    title="The whole job, in a minute"
    description="This is a sandbox on your computer. Its transactions are really signed, and nothing leaves it."
  >
    <template #actions><UiButton variant="quiet" compact @click="hide">Hide the tour</UiButton></template>
    <ol class="plain-list steps">
      <li
        v-for="({ title, text }, index) in PAGES"
        :key="title"
        class="boxed"
        :class="{ done: index < (reached ?? 0) }"
        :aria-current="index === reached ? 'step' : undefined"
      >
        <span class="number">
          <Check v-if="index < (reached ?? 0)" role="img" aria-label="Done" />
          <template v-else>{{ index + 1 }}</template>
        </span>
        <div>
          <strong>{{ title }}</strong>
          <p class="muted">{{ text }}</p>
        </div>
      </li>
    </ol>
    <UiNotice v-if="report" :tone="VERDICTS[report.verdict].tone" :title="headline">
      <NamedText :text="report.summary" />
      <template #actions>
        <UiButton compact @click="verifying.open({ text: diploma.data?.token ?? '' })">See every check</UiButton>
      </template>
    </UiNotice>
    <UiNotice v-else-if="!error && (reached ?? 0) > STEPS.indexOf('issue')" tone="busy" title="Verifying the diploma">
      Its signature, dates, schema and status are checked, and each link up to the root.
    </UiNotice>
    <div v-if="page" class="row">
      <UiButton variant="primary" :busy="next.pending || !step" @click="next.run()">{{ page.button }}</UiButton>
      <span class="muted">You review it before anything is signed.</span>
    </div>
    <p v-else-if="reached === undefined && !error" class="muted" role="status">
      Setting up the demo chain with real transactions. This happens once.
    </p>
    <ActionStatus :action="next" />
    <ErrorNote :error />
  </UiCard>
</template>

<style scoped>
.steps {
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(min(170px, 100%), 1fr));
  gap: 12px;
}
li {
  display: flex;
  gap: 8px;
}
li[aria-current] {
  border-color: var(--accent);
  background: var(--accent-soft);
}
.number {
  display: grid;
  flex: none;
  place-items: center;
  width: 20px;
  height: 20px;
  border-radius: 50%;
  background: var(--hover);
  font-size: 11px;
  font-weight: 600;
}
.number svg {
  width: 12px;
  height: 12px;
}
:is(.done, [aria-current]) .number {
  background: var(--accent);
  color: var(--on-accent);
}
</style>
