<script setup lang="ts">
import { History } from '@lucide/vue';
import type { FileHandle } from '@shared/api/operation';
import { ref, toRef, watch } from 'vue';
import { useRoute, useRouter } from 'vue-router';
import { useAction } from '../api';
import { useMirror } from '../stores/mirror';
import { useViewpoint } from '../stores/viewpoint';
import { ActionStatus, FileDrop, MomentField, TimeText, UiButton, UiDialog } from '../ui';

const viewpoint = useViewpoint();
const { status } = useMirror();

const isOpen = toRef(viewpoint, 'isBeingChosen');
const route = useRoute();
const router = useRouter();
const moment = ref('');

const snapshot = useAction(async (call, file: FileHandle) => {
  viewpoint.snapshot = (await call('audit.openSnapshot', { file })).id;
  showChoice();
});

watch(isOpen, () => {
  if (!isOpen.value) return;
  moment.value = viewpoint.at ?? '';
  snapshot.reset();
});

function showChoice(): void {
  isOpen.value = false;
  if (!viewpoint.isPresent && !route.meta.page?.followsViewpoint) void router.push('/organisations');
}

function apply(): void {
  viewpoint.at = moment.value || undefined;
  showChoice();
}
</script>

<template>
  <UiButton variant="quiet" :icon="History" title="Look at another date, or at a snapshot" @click="isOpen = true">
    <span>As of <TimeText v-if="viewpoint.at" :time="viewpoint.at" day /><template v-else>now</template></span>
  </UiButton>
  <UiDialog
    v-model:open="isOpen"
    title="Date and source"
    description="The tree, search, audit and verdicts follow this choice."
    @submit="apply"
  >
    <MomentField v-model="moment" empty="now" />
    <p v-if="status.data?.historyFrom" class="muted">
      History was captured from <TimeText :time="status.data.historyFrom" />.
    </p>
    <FileDrop label="Open a snapshot" :chosen="status.data?.snapshot?.fileName" @update:file="snapshot.run">
      <p class="muted">A snapshot stands in for the mirror. It needs no keys and no network.</p>
    </FileDrop>
    <ActionStatus :action="snapshot" />
    <template #actions>
      <UiButton @click="isOpen = false">Cancel</UiButton>
      <UiButton variant="primary" type="submit">Show this date</UiButton>
    </template>
  </UiDialog>
</template>
