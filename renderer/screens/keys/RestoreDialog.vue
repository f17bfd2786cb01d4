<script setup lang="ts">
import { useAction } from '@renderer/api';
import { toast } from '@renderer/stores/notices';
import { CheckField, FileDrop, FormDialog, TextField } from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import { plural } from '@shared/text';
import { ref } from 'vue';
import { useRouter } from 'vue-router';

const emit = defineEmits<{ close: [] }>();
const router = useRouter();
const file = ref<FileHandle>();
const passphrase = ref('');
const replace = ref(false);

const restore = useAction(async (call) => {
  if (!file.value) return;
  const summary = await call('backup.restore', {
    file: file.value,
    passphrase: passphrase.value,
    replace: replace.value,
  });
  for (const note of summary.notes) toast(note, 'warn');
  toast(
    summary.restored === 'keys'
      ? `Put back ${plural(summary.keys, 'lost key')}`
      : `Restored ${plural(summary.identities, 'identity', 'identities')}`,
  );
  // The screen has been made anew by now, so nothing listens to this dialog any more.
  await router.replace('/keys');
});
</script>

<template>
  <FormDialog
    title="Restore a backup"
    description="A workspace without identities of its own becomes the backup’s. Any other only gets back the keys that it has lost."
    submit="Restore"
    :action="restore"
    :disabled="!file || !passphrase"
    @close="emit('close')"
  >
    <FileDrop label="Choose a backup" :chosen="file?.name" @file="file = $event" />
    <TextField v-model="passphrase" label="Its passphrase" type="password" />
    <CheckField
      v-model="replace"
      label="Replace this workspace, whatever it holds"
      hint="It is moved into the folder set-aside, and not deleted."
    />
  </FormDialog>
</template>
