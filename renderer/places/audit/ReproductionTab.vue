<script setup lang="ts">
import { DidText, PlainText, TimeText, UiNotice } from '@renderer/ui';
import { DIFFERENCE_WORDS, type Reproduction } from '@shared/engagement';
import { plural } from '@shared/text';
import AuditResult from './AuditResult.vue';

const MOST_SHOWN = 50;

defineProps<{ reproduction: Reproduction }>();
</script>

<template>
  <UiNotice
    :tone="reproduction.result === 'identical' ? 'good' : 'bad'"
    :title="
      reproduction.result === 'identical'
        ? 'The report is identical to the file’s'
        : `The report differs from the file’s in ${plural(reproduction.differences.length, 'finding')}`
    "
  >
    <p v-for="{ id, difference, did, message } in reproduction.differences.slice(0, MOST_SHOWN)" :key="id">
      {{ DIFFERENCE_WORDS[difference] }}: <DidText :did short /> <PlainText :text="message" />
    </p>
    <p>
      As of <TimeText :time="reproduction.summary.at" /><template v-if="reproduction.summary.root"
        >, in the chain of <DidText :did="reproduction.summary.root" short /></template
      >.
      <PlainText :text="reproduction.notes.join(' ')" />
    </p>
  </UiNotice>
  <AuditResult :summary="reproduction.summary" />
</template>
