<script setup lang="ts">
import { useQuery } from '@renderer/api';
import { QueryView, StatusBadge, TimeText, UiButton, UiCard } from '@renderer/ui';
import { plural } from '@shared/text';

defineEmits<{ open: [dialog: 'backup' | 'restore'] }>();
const status = useQuery('backup.status', {});
</script>

<template>
  <UiCard title="Backup">
    <QueryView v-slot="{ data }" :query="status">
      <p v-if="data.keysAtRisk > 0">
        <StatusBadge tone="warn" :word="`${plural(data.keysAtRisk, 'key is', 'keys are')} in no backup`" />
      </p>
      <p v-else-if="data.lastBackupAt">
        <StatusBadge tone="good" :word="`Every ${data.keysOnTokens ? 'software ' : ''}key is in a backup`" />
      </p>
      <p v-if="data.keysOnTokens" class="muted">
        {{ plural(data.keysOnTokens, 'key is on a token', 'keys are on tokens') }}, which no backup can hold.
      </p>
      <p class="muted">Last made: <TimeText :time="data.lastBackupAt" relative none="never" /></p>
    </QueryView>
    <div class="row">
      <UiButton @click="$emit('open', 'backup')">Back up</UiButton>
      <UiButton @click="$emit('open', 'restore')">Restore</UiButton>
    </div>
  </UiCard>
</template>
