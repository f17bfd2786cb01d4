<script setup lang="ts">
import { Archive, ClipboardCheck, RefreshCw } from '@lucide/vue';
import { useAction, useQuery, useRouteText } from '@renderer/api';
import { useMirror } from '@renderer/stores/mirror';
import { useViewpoint } from '@renderer/stores/viewpoint';
import {
  ActionStatus,
  DidText,
  EmptyState,
  OpenFileButton,
  PlainText,
  QueryView,
  UiButton,
  UiNotice,
  UiPage,
} from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import { DIFFERENCE_WORDS } from '@shared/engagement';
import { plural } from '@shared/text';
import { computed, ref } from 'vue';
import AuditResult from './AuditResult.vue';
import ExportDialog from './ExportDialog.vue';
import RebuildCard from './RebuildCard.vue';
import RootField from './RootField.vue';

const MOST_DIFFERENCES = 50;

const viewpoint = useViewpoint();
const { sync } = useMirror();
const chosenRoot = useRouteText('root');
const root = computed(() => chosenRoot.value || undefined);
const audit = useQuery('audit.run', () => ({ ...viewpoint.input, root: root.value }));

const reproduce = useAction((call, file: FileHandle) => call('audit.reproduce', { file }));
const isHandingOver = ref(false);
</script>

<template>
  <UiPage title="Audit" description="What is wrong, and what to do about it." fill>
    <template #actions>
      <UiButton v-if="reproduce.result" @click="reproduce.reset()">Close the reproduced audit</UiButton>
      <template v-else>
        <RootField v-model="chosenRoot" />
        <OpenFileButton label="Reproduce an audit" :action="reproduce" />
        <UiButton v-if="audit.data" @click="isHandingOver = true">Hand over this audit…</UiButton>
      </template>
    </template>
    <ActionStatus :action="reproduce" />
    <template v-if="reproduce.result">
      <UiNotice
        v-if="reproduce.result.result === 'identical'"
        tone="good"
        title="The report is identical to the file’s"
        role="status"
        :text="reproduce.result.notes.join(' ')"
      />
      <UiNotice
        v-else
        tone="bad"
        :title="`The report differs from the file’s in ${plural(reproduce.result.differences.length, 'finding')}`"
        role="alert"
      >
        <p
          v-for="{ id, difference, did, message } in reproduce.result.differences.slice(0, MOST_DIFFERENCES)"
          :key="id"
        >
          {{ DIFFERENCE_WORDS[difference] }}: <DidText :party="did" short /> <PlainText :text="message" />
        </p>
        <PlainText :text="reproduce.result.notes.join(' ')" />
      </UiNotice>
      <AuditResult :summary="reproduce.result.summary" />
    </template>
    <EmptyState v-else-if="audit.error?.code === 'MIRROR_EMPTY'" title="Nothing is mirrored yet" :icon="ClipboardCheck">
      Sync once, or open a snapshot that someone handed you. After that, no network is needed.
      <template #actions>
        <UiButton variant="primary" :icon="RefreshCw" :action="sync">Sync now</UiButton>
        <UiButton :icon="Archive" to="/audit/snapshots">Open a snapshot</UiButton>
      </template>
    </EmptyState>
    <RebuildCard v-else-if="audit.error?.code === 'MIRROR_CORRUPT'" damaged />
    <QueryView v-else v-slot="{ data }" :query="audit"><AuditResult :summary="data" /></QueryView>
    <ExportDialog
      v-if="isHandingOver"
      title="Hand over this audit"
      description="One file with a snapshot, the chain and moment, your pinned roots, all findings, their dispositions and your names for those organisations. A colleague reproduces the report from it, offline."
      may-sign
      :make="(call, { as }) => call('audit.exportEngagement', { ...viewpoint.input, root, as })"
      @close="isHandingOver = false"
    />
  </UiPage>
</template>
