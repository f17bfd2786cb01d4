<script setup lang="ts">
import { useQuery } from '@renderer/api';
import { AttentionCard } from '@renderer/ui';
import { plural } from '@shared/text';

const status = useQuery('backup.status', {});
</script>

<template>
  <AttentionCard
    v-if="status.data?.keysAtRisk"
    :title="`${plural(status.data.keysAtRisk, 'key is', 'keys are')} in no backup`"
    tone="warn"
    to="/settings/keys?do=backup"
    action="Back up"
  >
    <p class="muted">If this computer is lost, so is control of their DIDs.</p>
  </AttentionCard>
</template>
