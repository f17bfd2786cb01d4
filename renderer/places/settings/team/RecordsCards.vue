<script setup lang="ts">
import { FolderSync } from '@lucide/vue';
import { useAction, useQuery } from '@renderer/api';
import { useActing } from '@renderer/stores/acting';
import {
  ActionStatus,
  DidText,
  ErrorNote,
  FilePicker,
  OpenFileButton,
  PlainText,
  SaveButton,
  SelectField,
  TextField,
  TimeText,
  UiButton,
  UiCard,
  UiNotice,
  UiTag,
} from '@renderer/ui';
import { useStaging } from '@renderer/ui/use-staging';
import { usePeople } from '@renderer/review/use-people';
import type { PartyInput } from '@shared/api/identities';
import { mergedText, RECORDS_EXTENSION } from '@shared/api/office';
import type { FileHandle } from '@shared/api/operation';
import type { Json } from '@shared/review';
import { ref } from 'vue';
import OfficeJournal from './OfficeJournal.vue';
import { canOpenFolders, syncFolder } from './shared-folder';

const acting = useActing();
const colleagues = useQuery('office.colleagues', {});
const conflicts = useQuery('office.conflicts', {});
const { people, person } = usePeople(() =>
  [...(colleagues.data ?? []), ...acting.identities].filter(({ did }) => did.startsWith('did:key:')),
);

const card = ref('');
const add = useAction(async (call, person: PartyInput) => {
  await call('office.add', { person });
  card.value = '';
});
const remove = useAction((call, person: string) => call('office.remove', { person }));
const merge = useAction(async (call, files?: FileHandle[]) =>
  files
    ? { merged: await call('office.merge', { as: person.value, files }), wrote: '' }
    : syncFolder(call, person.value),
);
const staging = useStaging((files) => merge.run([...files]));
const keep = useAction((call, version: string) => call('office.keep', { as: person.value, version }));
const shown = (value: Json) => (value === null ? 'Removed' : typeof value === 'string' ? value : JSON.stringify(value));
</script>

<template>
  <UiCard
    title="Share the office's records"
    description="Names, notes, invitations and the journal with its reasons, in a file that only colleagues can open. It holds no private key."
  >
    <UiNotice v-if="acting.ready && people.length === 0">
      Records are signed by a person. <RouterLink to="/settings/keys">Create a did:key identity</RouterLink> for
      yourself first.
    </UiNotice>
    <template v-else>
      <SelectField v-model="person" class="narrow" label="You are" :options="people.map(({ name }) => name)" />
      <div class="row">
        <UiButton v-if="canOpenFolders" :icon="FolderSync" :action="merge">Sync a shared folder</UiButton>
        <FilePicker
          label="Merge colleagues' files"
          :accept="RECORDS_EXTENSION"
          :busy="staging.pending || merge.pending"
          multiple
          @pick="staging.run"
        />
        <SaveButton :file="(call) => call('office.export', { as: person })">Save my file</SaveButton>
      </div>
    </template>
    <ErrorNote :error="staging.error" />
    <ActionStatus :action="merge" />
    <UiNotice
      v-for="merged in merge.result?.merged"
      :key="merged.name"
      :tone="'error' in merged ? 'bad' : 'good'"
      role="status"
      :text="mergedText(merged)"
    />
    <UiNotice v-if="merge.result?.wrote" tone="good" role="status">Left {{ merge.result.wrote }} there.</UiNotice>
  </UiCard>

  <ErrorNote :error="conflicts.error ?? colleagues.error ?? keep.error" />
  <UiCard
    v-for="{ what, key, versions } in conflicts.data"
    :key="what + key"
    :title="`${what} ${key}`"
    description="It was changed in two places. Both are kept until you choose."
  >
    <ul class="divided">
      <li v-for="({ id, value, by, at }, index) in versions" :key="id" class="row">
        <PlainText class="grow" :text="shown(value)" multiline />
        <UiTag v-if="index === 0">In use</UiTag>
        <span class="muted"><PlainText :text="by" />, <TimeText :time="at" relative /></span>
        <UiButton compact :aria-label="`Keep the version of ${by}`" @click="keep.run(id)">Keep</UiButton>
      </li>
    </ul>
  </UiCard>

  <UiCard title="Colleagues" description="Your file is encrypted to them, and only theirs are merged.">
    <ul v-if="colleagues.data?.length" class="divided">
      <li v-for="{ did, name, inTeam } in colleagues.data" :key="did" class="row">
        <strong><PlainText :text="name" /></strong>
        <span class="grow"><DidText :party="did" bare short class="muted" /></span>
        <UiTag v-if="inTeam">In a team</UiTag>
        <UiButton v-else compact :aria-label="`Remove ${name}`" @click="remove.run(did)">Remove</UiButton>
      </li>
    </ul>
    <form class="row bottom" @submit.prevent="add.run(card)">
      <TextField v-model="card" class="grow" label="A colleague's card or DID" required />
      <UiButton type="submit">Add the colleague</UiButton>
      <OpenFileButton label="Open a colleague’s card" @file="add.run" />
    </form>
    <ErrorNote :error="add.error ?? remove.error" />
  </UiCard>

  <OfficeJournal />
</template>
