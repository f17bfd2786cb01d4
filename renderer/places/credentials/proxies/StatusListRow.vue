<script setup lang="ts">
import { Download } from '@lucide/vue';
import { saveFile, useAction } from '@renderer/api';
import { review } from '@renderer/review';
import { toast } from '@renderer/stores/notices';
import { ActionStatus, PlainText, RemoveButton, StatusBadge, TimeText, UiButton, type Tone } from '@renderer/ui';
import { inConsole } from '@shared/console-words';
import type { StatusList } from '@shared/credentials';
import { plural } from '@shared/text';

const STATES: Record<StatusList['state'], { word: string; tone: Tone }> = {
  published: { word: 'Published', tone: 'good' },
  unpublished: { word: 'Not yet published', tone: 'warn' },
  unsigned: { word: 'Changed since it was signed', tone: 'bad' },
};

const props = defineProps<{
  list: StatusList;
  /** No registered proxy leads to it. */
  unreachable?: boolean;
}>();

const work = useAction(async (call, what: 'sign' | 'replace' | 'check' | 'save') => {
  const { id } = props.list;
  if (what === 'sign' || what === 'replace')
    return review(await call('credentials.signList', { id, hostLost: what === 'replace' }));
  if (what === 'check') {
    const { state } = await call('credentials.checkList', { id });
    return toast(STATES[state].word, STATES[state].tone);
  }
  for (const file of await call('credentials.listFiles', { id })) if (!(await saveFile(file))) return undefined;
  return toast('Saved both files. Host them under these names.');
});
</script>

<template>
  <li class="stack tight">
    <div class="row between">
      <div class="row">
        <span
          >Status list <span class="mono">{{ list.id }}</span></span
        >
        <StatusBadge v-bind="STATES[list.state]" />
        <span class="muted"
          >{{ plural(list.used, 'credential') }} · signed <TimeText :time="list.signedAt" relative none="never"
        /></span>
      </div>
      <div class="row">
        <UiButton v-if="list.state !== 'unsigned'" :icon="Download" compact @click="work.run('save')">
          Save the files
        </UiButton>
        <template v-if="!unreachable">
          <UiButton v-if="list.state !== 'published'" compact @click="work.run('sign')">Publish</UiButton>
          <UiButton compact :busy="work.pending" @click="work.run('check')">Check</UiButton>
        </template>
        <UiButton v-else-if="list.state === 'unsigned'" compact @click="work.run('sign')">Sign</UiButton>
        <slot />
        <RemoveButton
          v-if="!list.proxyId && list.used === 0"
          noun="status list"
          :name="list.prefix"
          :work="(call) => call('credentials.removeList', { id: list.id })"
        >
          No proxy leads to it and no credential names it, so verifiers are not affected.
        </RemoveButton>
      </div>
    </div>
    <PlainText v-if="unreachable" class="muted mono small" :text="list.prefix" />
    <PlainText v-else-if="list.problem" class="muted" :text="inConsole(list.problem)" />
    <ActionStatus :action="work" />
    <div v-if="work.error?.code === 'STATUS_LIST_UNREADABLE'" class="row">
      <UiButton compact variant="danger" @click="work.run('replace')">The hosted copy is gone for good</UiButton>
    </div>
  </li>
</template>
