<script setup lang="ts">
import { useQuery } from '@renderer/api';
import { useActing } from '@renderer/stores/acting';
import { ActionStatus, DidText, IdText, PlainText, QueryView, TimeText, UiButton, UiNotice } from '@renderer/ui';
import { computed } from 'vue';
import CaseAccess from './CaseAccess.vue';
import CaseTimeline from './CaseTimeline.vue';
import LedgerTimeText from './LedgerTimeText.vue';
import ReachNotice from './ReachNotice.vue';
import { useSigning } from './signing';

const { id } = defineProps<{ id: string }>();
const acting = useActing();
const query = useQuery('cases.get', () => ({ id }));
/** Who could sign a change: nobody, to a copy. */
const actor = computed(
  () => (query.data?.source === 'network' && !query.data.missingSince && acting.identity?.did) || '',
);
const remove = useSigning((call, as) => call('cases.remove', { as, id }));
</script>

<template>
  <QueryView v-slot="{ data }" :query>
    <ReachNotice :reach="data" />
    <UiNotice v-if="data.missingSince" tone="warn" title="This case file was removed">
      This is the mirror’s copy of <TimeText :time="data.seenAt" />.
    </UiNotice>
    <UiNotice v-if="data.replaces" tone="warn" title="This id belonged to another case file">
      That was “<PlainText :text="data.replaces.title" />”, opened by <DidText :party="data.replaces.creator" short />.
    </UiNotice>
    <div class="stack tight">
      <div class="row">
        <h2 class="grow"><PlainText :text="data.title" /></h2>
        <IdText :value="data.id" what="case file's id" short />
        <UiButton v-if="data.creator === actor" variant="quiet" :action="remove">Remove…</UiButton>
      </div>
      <p class="row"><span class="muted">Opened</span><LedgerTimeText :time="data.opened" /></p>
      <p v-if="data.about" class="row">
        <span class="muted">About an accreditation of</span><DidText :party="data.about.did" short link />
      </p>
      <p v-if="data.description"><PlainText :text="data.description" multiline /></p>
    </div>
    <ActionStatus :action="remove" />
    <div class="split">
      <CaseTimeline :file="data" :actor />
      <CaseAccess :file="data" :actor />
    </div>
  </QueryView>
</template>
