<script setup lang="ts">
import { useAction } from '@renderer/api';
import { ActionStatus, UiButton } from '@renderer/ui';

const props = defineProps<{ what: 'changes' | 'findings' }>();
const acknowledge = useAction((call) => call('registry.acknowledge', { what: props.what }));
</script>

<template>
  <div class="row no-print">
    <UiButton compact :action="acknowledge">Mark these {{ what }} as read</UiButton>
  </div>
  <ActionStatus :action="acknowledge" />
</template>
