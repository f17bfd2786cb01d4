<script setup lang="ts">
import { IdText, PlainText, TimeText, UiNotice } from '@renderer/ui';
import type { JournalCheck } from '@shared/api/jobs';
import { plural } from '@shared/text';
import { computed } from 'vue';

const { check } = defineProps<{ name: string; check: JournalCheck }>();

const lastAnchor = computed(() => check.anchors.toSorted((one, other) => one.sequence - other.sequence).at(-1));
</script>

<template>
  <UiNotice
    v-if="check.intact"
    :tone="check.notes.length > 0 ? 'warn' : 'good'"
    :title="`${name} is intact: ${plural(check.entries, 'entry', 'entries')}`"
    role="status"
  >
    <p v-if="check.head">Head: <IdText :value="check.head.hash" what="head" /></p>
    <p v-if="lastAnchor">
      Entry {{ lastAnchor.sequence }} was anchored on the ledger at <TimeText :time="lastAnchor.at" />.
    </p>
    <p v-else-if="check.head">Keep the head elsewhere, or anchor it: only that shows a chain that was rebuilt whole.</p>
    <p v-for="note in check.notes" :key="note"><PlainText :text="note" /></p>
  </UiNotice>
  <UiNotice v-else tone="bad" :title="`${name} is not intact`" role="alert">
    <p v-for="fault in check.faults" :key="fault"><PlainText :text="fault" /></p>
  </UiNotice>
</template>
