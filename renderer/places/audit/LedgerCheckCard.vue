<script setup lang="ts">
import { useAction } from '@renderer/api';
import { ActionStatus, DidText, PlainText, UiButton, UiCard, UiNotice, UiTag, type Tone } from '@renderer/ui';
import { LEDGER_CHECK_WORDS, type LedgerCheck } from '@shared/register';
import { inWords, plural } from '@shared/text';
import { computed } from 'vue';

const TONES: Record<LedgerCheck['result'], Tone> = { agrees: 'good', contradicted: 'bad', undetermined: 'warn' };
const MOST_SHOWN = 200;

const { snapshot } = defineProps<{ snapshot: string }>();
const check = useAction((call) => call('audit.checkAgainstLedger', { id: snapshot }));
const checked = computed(() => check.result);
</script>

<template>
  <UiCard title="Against the ledger">
    <div class="row">
      <span class="muted grow"
        >Syncs the selected network, and names what the snapshot left out, added or redated.</span
      >
      <UiButton :action="check">Check against the ledger</UiButton>
    </div>
    <ActionStatus :action="check" />
    <template v-if="checked">
      <UiNotice :tone="TONES[checked.result]" :title="LEDGER_CHECK_WORDS[checked.result]" :text="checked.caveats">
        <p v-if="checked.differences.length > MOST_SHOWN">
          These are the gravest {{ MOST_SHOWN }} of {{ plural(checked.differences.length, 'difference') }}.
        </p>
      </UiNotice>
      <ul class="divided" aria-label="Differences">
        <li v-for="(found, index) in checked.differences.slice(0, MOST_SHOWN)" :key="index" class="row">
          <UiTag>{{ inWords(found.difference) }}</UiTag>
          <DidText v-if="found.did" :party="found.did" short />
          <PlainText :text="`${inWords(found.kind)}: ${found.message}`" />
        </li>
      </ul>
    </template>
  </UiCard>
</template>
