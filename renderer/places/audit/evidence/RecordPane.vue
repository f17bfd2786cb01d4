<script setup lang="ts">
import { Plus } from '@lucide/vue';
import { useQuery } from '@renderer/api';
import { useActing } from '@renderer/stores/acting';
import {
  ActionStatus,
  IdText,
  JsonView,
  PlainText,
  QueryView,
  TimeText,
  UiButton,
  UiCard,
  UiNotice,
  UiTag,
} from '@renderer/ui';
import type { RecordChange } from '@shared/api/timestamps';
import { computed, shallowRef } from 'vue';
import AccountText from './AccountText.vue';
import ReachNotice from './ReachNotice.vue';
import RecordDialog, { type RecordEdit } from './RecordDialog.vue';
import { useSigning } from './signing';

const { id: record } = defineProps<{ id: string }>();
const acting = useActing();
const query = useQuery('timestamps.record', () => ({ record }));
const isOwner = computed(
  () => query.data?.source === 'network' && query.data.owners.some(({ did }) => did && did === acting.identity?.did),
);
const edit = shallowRef<RecordEdit>();
const sign = useSigning((call, as, change: RecordChange) => call('timestamps.changeRecord', { as, change }));
</script>

<template>
  <QueryView v-slot="{ data }" :query>
    <ReachNotice :reach="data" />
    <UiNotice v-if="data.missingSince" tone="warn" title="The network no longer serves this record">
      This is the mirror’s last copy.
    </UiNotice>
    <div class="row between">
      <h2><PlainText :text="data.title ?? 'Untitled record'" /></h2>
      <IdText :value="data.id" what="record id" short />
    </div>
    <ActionStatus :action="sign" />
    <div class="split">
      <UiCard title="Versions" role="region" aria-label="Versions">
        <template v-if="isOwner" #actions>
          <UiButton :icon="Plus" @click="edit = { change: 'add-version', record }">Add a version</UiButton>
        </template>
        <ol class="divided">
          <li
            v-for="{ number: version, files, notes, info } in data.versions.toReversed()"
            :key="version"
            class="stack tight"
          >
            <div class="row">
              <strong class="grow">Version {{ version }}</strong>
              <template v-if="isOwner && files.length > 0">
                <UiButton variant="quiet" compact @click="edit = { change: 'append', record, version }">
                  Add files
                </UiButton>
                <UiButton variant="quiet" compact @click="edit = { change: 'note', record, version }">
                  Add a note
                </UiButton>
              </template>
            </div>
            <p v-if="files.length === 0" class="muted">No file is left in it.</p>
            <div v-for="{ hash, fileName, timestamp } in files" :key="hash" class="row">
              <PlainText v-if="fileName" :text="fileName" />
              <IdText class="muted" :value="hash" what="hash" short />
              <span class="muted grow" />
              <span v-if="timestamp" class="muted">first timestamped <TimeText :time="timestamp.at" /></span>
              <UiButton
                v-if="isOwner"
                variant="quiet"
                compact
                @click="sign.run({ change: 'detach', record, version, file: { hash } })"
              >
                Detach
              </UiButton>
            </div>
            <p v-for="(note, index) in notes" :key="index">
              <span class="muted">Note: </span><PlainText :text="note" multiline />
            </p>
            <JsonView v-if="info.length > 0" :value="info" label="Info" />
          </li>
        </ol>
      </UiCard>
      <UiCard title="Owners" role="region" aria-label="Owners">
        <template v-if="isOwner" #actions>
          <UiButton :icon="Plus" @click="edit = { change: 'add-owner', record }">Add an owner</UiButton>
        </template>
        <p v-if="data.owners.length === 0" class="muted">Nobody owns it now.</p>
        <ul class="divided">
          <li v-for="owner in data.owners" :key="owner.address" class="row between">
            <AccountText :account="owner" />
            <UiButton
              v-if="isOwner"
              variant="quiet"
              compact
              @click="sign.run({ change: 'revoke-owner', record, owner: owner.address })"
            >
              Revoke
            </UiButton>
          </li>
          <li v-for="owner in data.formerOwners" :key="owner.address" class="row between">
            <AccountText :account="owner" /><UiTag>former owner</UiTag>
          </li>
        </ul>
      </UiCard>
    </div>
  </QueryView>
  <RecordDialog v-if="edit" :edit @close="edit = undefined" />
</template>
