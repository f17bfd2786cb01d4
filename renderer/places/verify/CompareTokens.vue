<script setup lang="ts">
import { GitCompareArrows } from '@lucide/vue';
import { useAction, useQuery } from '@renderer/api';
import {
  ActionStatus,
  ErrorNote,
  FileDrop,
  PlainText,
  ShortTable,
  TextField,
  UiButton,
  UiDialog,
  UiNotice,
} from '@renderer/ui';
import type { Input } from '@shared/api/index';
import type { FileHandle } from '@shared/api/operation';
import { compareReports, DIFFERENCE_TITLES } from '@shared/comparison';
import type { Report } from '@shared/report';
import { refDebounced } from '@vueuse/core';
import { computed, ref, shallowRef } from 'vue';

const TYPING_PAUSE_MS = 150;

const props = defineProps<{ suspect: Report; question: Input<'verify.check'> }>();

const isOpen = ref(false);
const text = ref('');
const document = shallowRef<FileHandle>();
const settled = refDebounced(text, TYPING_PAUSE_MS);
const opening = useAction(async (call, file: FileHandle) => {
  [text.value, document.value] = ['', undefined];
  const read = await call('verify.read', { file });
  if (typeof read === 'string') text.value = read;
  else if (read) document.value = file;
  return { isTooLarge: read === null };
});
// The genuine token answered another request, and consent to outside hosts was given for the suspect alone.
const checked = useQuery(
  'verify.check',
  () =>
    isOpen.value && (settled.value.trim() || document.value)
      ? {
          ...props.question,
          text: settled.value,
          file: settled.value.trim() ? undefined : document.value,
          audience: undefined,
          nonce: undefined,
          wallet: { decryptKey: props.question.wallet?.decryptKey },
          allowHosts: undefined,
        }
      : undefined,
  { live: false },
);
const comparison = computed(() => {
  const [genuine, ...others] = checked.data ?? [];
  return genuine?.content && others.length === 0 ? compareReports(props.suspect, genuine) : undefined;
});
</script>

<template>
  <UiButton :icon="GitCompareArrows" @click="isOpen = true">Find differences</UiButton>
  <UiDialog
    v-model:open="isOpen"
    wide
    title="Differences from a genuine token"
    description="Values are masked, so that the result holds no name, identifier or claim."
  >
    <FileDrop label="Open a genuine token" :chosen="text ? undefined : document?.name" @update:file="opening.run">
      <TextField v-model="text" label="Genuine token" mono :rows="3" />
    </FileDrop>
    <ActionStatus :action="opening" />
    <ErrorNote :error="checked.error" />
    <template v-if="comparison">
      <UiNotice v-for="note in comparison.notes" :key="note" tone="warn" :title="note" />
      <section
        v-for="{ title, notes, differences, more } in comparison.parts"
        :key="title"
        class="stack tight"
        :aria-label="title"
      >
        <h3>{{ title }}</h3>
        <p v-if="notes.length > 0">{{ notes.join(' ') }}</p>
        <ShortTable v-if="differences.length > 0" :headings="['Field', 'Difference', 'Suspect', 'Genuine']">
          <tr v-for="({ path, kind, suspect: found, genuine }, index) in differences" :key="index">
            <td class="mono"><PlainText :text="path" /></td>
            <td>{{ DIFFERENCE_TITLES[kind] }}</td>
            <td><PlainText :text="found ?? '–'" /></td>
            <td><PlainText :text="genuine ?? '–'" /></td>
          </tr>
        </ShortTable>
        <p v-if="more > 0" class="muted">and {{ more }} more</p>
      </section>
    </template>
    <UiNotice
      v-else-if="checked.data || (opening.result?.isTooLarge && !text)"
      tone="warn"
      title="Give one token that can be decoded"
    />
  </UiDialog>
</template>
