<script setup lang="ts">
import { useAction } from '@renderer/api';
import { review } from '@renderer/review';
import { useActing } from '@renderer/stores/acting';
import { useSystem } from '@renderer/stores/system';
import { ErrorNote, FileDrop, TextField, UiButton, UiDialog } from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import { ref } from 'vue';
import ReinstateField from '../terms/ReinstateField.vue';

const { did } = defineProps<{ did: string }>();

const system = useSystem();
const acting = useActing();
const isOpen = ref(false);
const replaces = ref('');
const reinstate = ref(false);

const filing = useAction(async (call, as: string, file: FileHandle) => {
  const options = { replaces: replaces.value.trim() || undefined, reinstate: reinstate.value };
  const proposed = await call('attributes.file', { as, file, did, ...options });
  reinstate.value = false;
  isOpen.value = false;
  await review(proposed);
});
</script>

<template>
  <template v-if="system.capabilities?.filesWholeAttributes && acting.name && did.startsWith('did:ebsi:')">
    <UiButton @click="isOpen = true">File an accreditation…</UiButton>
    <UiDialog
      v-model:open="isOpen"
      title="File an accreditation"
      description="On the older registry, you can store an accreditation that you signed without waiting for its subject."
    >
      <TextField
        v-model="replaces"
        label="Attribute to revise"
        hint="Leave it empty for the one that the accreditation names, or else a new one."
        mono
      />
      <ReinstateField v-model="reinstate" :error="filing.error" />
      <FileDrop label="Choose the accreditation" @update:file="filing.run(acting.name, $event)" />
      <ErrorNote :error="filing.error" />
    </UiDialog>
  </template>
</template>
