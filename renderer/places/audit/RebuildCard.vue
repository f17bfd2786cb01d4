<script setup lang="ts">
import { useAction } from '@renderer/api';
import { useMirror } from '@renderer/stores/mirror';
import { ActionStatus, AttentionCard, UiButton } from '@renderer/ui';
import { computed } from 'vue';

const props = defineProps<{ damaged?: boolean }>();
const { status, sync } = useMirror();
const rebuild = useAction((call) => call('registry.rebuild', {}).then(() => sync.reset()));
const isShown = computed(
  () => props.damaged || rebuild.pending || [status, sync].some(({ error }) => error?.code === 'MIRROR_CORRUPT'),
);
</script>

<template>
  <AttentionCard v-if="isShown" tone="bad" title="The mirror is damaged">
    <p>
      A rebuild sets the file aside and syncs a new one, whose history starts now. Keys, jobs, names and notes are not
      touched.
    </p>
    <div class="row">
      <UiButton compact :action="rebuild">Rebuild the mirror</UiButton>
    </div>
    <ActionStatus :action="rebuild" />
  </AttentionCard>
</template>
