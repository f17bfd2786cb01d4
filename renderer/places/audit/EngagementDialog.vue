<script setup lang="ts">
import { saveFile, useAction } from '@renderer/api';
import { toast } from '@renderer/stores/notices';
import { useViewpoint } from '@renderer/stores/viewpoint';
import { ActionStatus, UiButton, UiDialog } from '@renderer/ui';
import { ref } from 'vue';
import SignerField from './SignerField.vue';

const { root } = defineProps<{ root?: string }>();
const emit = defineEmits<{ close: [] }>();
const viewpoint = useViewpoint();
const signer = ref('');

const save = useAction(async (call) => {
  const file = await call('audit.exportEngagement', { ...viewpoint.input, root, as: signer.value || undefined });
  if (!(await saveFile(file))) return;
  toast(`Saved ${file.name}`);
  emit('close');
});
</script>

<template>
  <UiDialog
    open
    title="Hand over this audit"
    description="One file with a snapshot, the chain and moment, your pinned roots, the findings, their dispositions and your names for those organisations. A colleague reproduces the report from it, offline."
    @update:open="emit('close')"
    @submit="save.run()"
  >
    <SignerField v-model="signer" />
    <ActionStatus :action="save" />
    <template #actions>
      <UiButton @click="emit('close')">Cancel</UiButton>
      <UiButton variant="primary" type="submit" :busy="save.pending">{{ signer ? 'Sign and save' : 'Save' }}</UiButton>
    </template>
  </UiDialog>
</template>
