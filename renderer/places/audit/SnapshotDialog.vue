<script setup lang="ts">
import { saveFile, useAction } from '@renderer/api';
import { useActing } from '@renderer/stores/acting';
import { toast } from '@renderer/stores/notices';
import { ActionStatus, CheckField, UiButton, UiDialog } from '@renderer/ui';
import { ref, watch } from 'vue';
import { anchorFile } from './evidence/signing';
import SignerField from './SignerField.vue';

const isOpen = defineModel<boolean>('open', { required: true });
const acting = useActing();
const signer = ref('');
const anchors = ref(false);

const save = useAction(async (call) => {
  const { file } = await call('audit.exportSnapshot', { as: signer.value || undefined });
  if (!(await saveFile(file))) return;
  toast(`Saved ${file.name}`);
  if (anchors.value && acting.name) await anchorFile(call, acting.name, 'snapshot', file);
  isOpen.value = false;
});
watch(isOpen, () => save.reset());
</script>

<template>
  <UiDialog
    v-model:open="isOpen"
    title="Export a snapshot"
    description="One file with the whole mirror and its history. It holds no private key, proxy secret, local name or note."
    @submit="save.run()"
  >
    <SignerField v-model="signer" />
    <CheckField v-if="acting.name" v-model="anchors" :label="`Then anchor it on the ledger, as ${acting.name}`" />
    <ActionStatus :action="save" />
    <template #actions>
      <UiButton @click="isOpen = false">Cancel</UiButton>
      <UiButton variant="primary" type="submit" :busy="save.pending">{{ signer ? 'Sign and save' : 'Save' }}</UiButton>
    </template>
  </UiDialog>
</template>
