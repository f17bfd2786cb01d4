<script setup lang="ts">
import { History } from '@lucide/vue';
import { useAction, useQuery } from '@renderer/api';
import { ActionStatus, ErrorNote, TimeText, UiButton, UiDialog } from '@renderer/ui';
import { plural } from '@shared/text';
import { ref } from 'vue';

const isOpen = ref(false);
const status = useQuery('tickets.log', () => (isOpen.value ? {} : undefined));
const change = useAction((call, method: 'tickets.startLog' | 'tickets.stopLog' | 'tickets.purgeLog') =>
  call(method, {}),
);
</script>

<template>
  <UiButton :icon="History" @click="isOpen = true">Case log</UiButton>
  <UiDialog
    v-model:open="isOpen"
    title="Case log"
    description="It tells you whether a token was seen before, and whether its id came with other content."
  >
    <p>
      It keeps keyed hashes, times and verdicts on this computer, and no token, name or claim. Backups leave it out.
    </p>
    <p v-if="status.data" role="status">
      <strong v-if="!status.data.on">It is off, and holds nothing.</strong>
      <strong v-else>It is on, and holds {{ plural(status.data.entries, 'entry', 'entries') }}.</strong>
      <template v-if="status.data.oldest"> The oldest is from <TimeText :time="status.data.oldest" />.</template>
    </p>
    <ErrorNote :error="status.error" />
    <ActionStatus :action="change" />
    <template #actions>
      <UiButton v-if="status.data?.entries" variant="danger" @click="change.run('tickets.purgeLog')">
        Forget everything
      </UiButton>
      <UiButton v-if="status.data?.on || status.error" variant="danger" @click="change.run('tickets.stopLog')">
        Turn off and delete
      </UiButton>
      <UiButton v-else-if="status.data" variant="primary" @click="change.run('tickets.startLog')">Turn on</UiButton>
    </template>
  </UiDialog>
</template>
