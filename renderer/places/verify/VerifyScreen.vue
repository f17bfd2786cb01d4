<script setup lang="ts">
import { X } from '@lucide/vue';
import { stageFile, useAction, useRouteFile } from '@renderer/api';
import { isTyping } from '@renderer/ui/is-typing';
import { useVerifying } from '@renderer/stores/verifying';
import { ActionStatus, FileDrop, OpenFileButton, TextField, UiButton, UiNotice, UiPage } from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import { looksLikeBundle } from '@shared/bundles';
import { plural } from '@shared/text';
import { useEventListener } from '@vueuse/core';
import { computed } from 'vue';
import { useRouter } from 'vue-router';
import BatchResults from './BatchResults.vue';
import CaseLogButton from './CaseLogButton.vue';
import ExampleList from './ExampleList.vue';
import JudgementFields from './JudgementFields.vue';
import ReportView from './ReportView.vue';
import TokenResults from './TokenResults.vue';
import { useReplay } from './use-replay';
import WalletFields from './WalletFields.vue';

const verifying = useVerifying();
const { setSubject } = verifying;
const router = useRouter();

const hasTicket = computed(() => verifying.text.trim() !== '' || verifying.file !== undefined);
const isEmpty = computed(() => !hasTicket.value && !verifying.batch);
const chosen = computed(() => {
  const files = verifying.file ? [verifying.file] : verifying.batch;
  return files && files.length > 1 ? plural(files.length, 'file') : (files?.[0]?.name ?? verifying.fileName);
});

const opening = useAction(async (call, files: FileHandle[]) => {
  // The last verdict must not stay beside a file that could not be read.
  setSubject({});
  const only = files.length === 1 ? files[0] : undefined;
  const text = only ? await call('verify.read', { file: only }) : null;
  if (text === null) setSubject({ batch: files });
  else setSubject(typeof text === 'string' ? { text, fileName: only?.name } : { file: only });
});

const batching = useAction(async () => {
  const file = verifying.file ?? (await stageFile(new File([verifying.text], verifying.fileName ?? 'Pasted text')));
  setSubject({ batch: [file] });
});

const pasting = useAction(async (_call, files: File[]) => {
  setSubject({});
  open(await Promise.all(files.map(stageFile)));
});

const replaying = useReplay();

function open(files: FileHandle[]): void {
  opening.reset();
  void opening.run(files);
}

function type(text: string | undefined): void {
  opening.reset();
  setSubject({ text });
}

function clear(): void {
  setSubject({});
  document.querySelector<HTMLElement>('main textarea')?.focus();
}

useEventListener('paste', (event) => {
  const text = event.clipboardData?.getData('text/plain');
  const files = [...(event.clipboardData?.files ?? [])];
  if (document.querySelector('dialog[open]')) return;
  // A word processor copies text with a picture of it, and a file manager copies a file with its name.
  if (files.length > 0 && (!text || files.some(({ name }) => text.includes(name)))) {
    event.preventDefault();
    void pasting.run(files);
  } else if (text && !isTyping(event)) type(text);
});

useRouteFile((file) => {
  open([file]);
  void router.replace({ query: {} });
});
</script>

<template>
  <UiPage
    title="Verify"
    description="What you paste stays on this computer. You are asked before any outside host is contacted."
  >
    <template #actions>
      <CaseLogButton />
      <OpenFileButton label="Open a bundle" :action="replaying" />
      <UiButton v-if="!isEmpty" :icon="X" @click="clear">Clear</UiButton>
    </template>
    <div class="ask no-print">
      <FileDrop label="Open files" multiple folder :chosen @update:files="open">
        <TextField
          class="token"
          :model-value="verifying.text"
          label="Credential or presentation"
          placeholder="Paste a token, a whole message or a screenshot. Or open a mail, a PDF, a picture or a login trace (HAR)."
          mono
          :rows="isEmpty ? 6 : 3"
          @update:model-value="type"
        />
      </FileDrop>
      <JudgementFields v-if="!verifying.earlier" />
    </div>
    <WalletFields v-if="!verifying.earlier" />
    <ActionStatus :action="opening" />
    <ActionStatus :action="pasting" />
    <ActionStatus :action="batching" />
    <ActionStatus :action="replaying" />
    <UiNotice v-if="looksLikeBundle(verifying.text)" title="This is a bundle">
      Anyone can write one, so its token is judged afresh, by this workspace’s evidence and policy.
      <template #actions><UiButton compact @click="replaying.run()">Show its maker’s report</UiButton></template>
    </UiNotice>
    <BatchResults v-if="verifying.batch" />
    <template v-else-if="verifying.earlier">
      <UiNotice :title="verifying.earlier.title">
        Verifying it here judges it as of now, and by this workspace’s trust policy instead.
        <template #actions><UiButton compact @click="verifying.earlier = undefined">Verify it here</UiButton></template>
      </UiNotice>
      <ReportView v-for="(report, index) in verifying.earlier.reports" :key="index" :report />
    </template>
    <TokenResults v-else-if="hasTicket" :text="verifying.text" :file="verifying.file" @batch="batching.run()" />
    <ExampleList v-else />
  </UiPage>
</template>

<style scoped>
.ask {
  display: grid;
  grid-template-columns: minmax(0, 3fr) minmax(0, 2fr);
  gap: 16px;
}
.token {
  flex: 1;
}
.token :deep(textarea) {
  flex: 1;
  padding-block: 3px;
  line-height: 16px;
  word-break: break-all;
}
.token :deep(textarea::placeholder) {
  font-family: var(--font);
  word-break: normal;
}
@container page (width < 720px) {
  .ask {
    grid-template-columns: minmax(0, 1fr);
  }
}
</style>
