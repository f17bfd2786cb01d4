<script setup lang="ts">
import { ClipboardCheck, RefreshCw } from '@lucide/vue';
import { useQuery, useRouteText } from '@renderer/api';
import { useMirror } from '@renderer/stores/mirror';
import { useViewpoint } from '@renderer/stores/viewpoint';
import { EmptyState, QueryView, UiButton } from '@renderer/ui';
import { ref } from 'vue';
import AuditResult from './AuditResult.vue';
import EngagementDialog from './EngagementDialog.vue';
import RebuildCard from './RebuildCard.vue';
import RootField from './RootField.vue';

const viewpoint = useViewpoint();
const { sync } = useMirror();
const root = useRouteText('root');
const audit = useQuery('audit.run', () => ({ ...viewpoint.input, root: root.value || undefined }));
const isHandingOver = ref(false);
</script>

<template>
  <EmptyState v-if="audit.error?.code === 'MIRROR_EMPTY'" title="Nothing is mirrored yet" :icon="ClipboardCheck">
    Sync once, or open a snapshot that someone handed you. After that, no network is needed.
    <template #actions>
      <UiButton variant="primary" :icon="RefreshCw" :busy="sync.pending" @click="sync.run()">Sync now</UiButton>
    </template>
  </EmptyState>
  <RebuildCard v-else-if="audit.error?.code === 'MIRROR_CORRUPT'" damaged />
  <template v-else>
    <div class="row no-print">
      <RootField v-model="root" />
      <UiButton @click="isHandingOver = true">Hand over this audit</UiButton>
    </div>
    <QueryView v-slot="{ data }" :query="audit">
      <AuditResult :summary="data" />
    </QueryView>
    <EngagementDialog v-if="isHandingOver" :root="root || undefined" @close="isHandingOver = false" />
  </template>
</template>
