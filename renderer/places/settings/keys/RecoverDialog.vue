<script setup lang="ts">
import { useAction } from '@renderer/api';
import { review } from '@renderer/review';
import { ActionStatus, FileDrop, FormDialog, TextField, UiButton, UiNotice } from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import type { Identity } from '@shared/identity';
import { computed, ref, shallowRef, watch } from 'vue';
import { newEnding } from './ending';
import EndingFields from './EndingFields.vue';
import KeyPlaceField from './KeyPlaceField.vue';

const emit = defineEmits<{ close: [added?: Identity] }>();
const file = shallowRef<FileHandle>();
const passphrase = ref('');
const pkcs11 = ref<string>();
const ending = ref(newEnding());
const key = computed(() =>
  file.value && passphrase.value ? { file: file.value, passphrase: passphrase.value } : undefined,
);

const check = useAction(async (call) => key.value && call('handover.checkRecoveryKey', key.value));
watch(key, check.reset);

const recover = useAction(async (call) => {
  if (!key.value) return;
  const planned = await call('handover.recover', { ...key.value, ...ending.value, pkcs11: pkcs11.value });
  if (await review(planned)) emit('close', await call('identities.get', { name: planned.signers[0]?.did ?? '' }));
});
</script>

<template>
  <FormDialog
    title="Use a recovery key"
    description="Restore your latest backup first. The key is stored here, and keys that cannot be had are retired. After a review, the DID gets new keys and all others end."
    submit="Review"
    danger
    :action="recover"
    :disabled="!key"
    @close="emit('close')"
  >
    <FileDrop v-model:file="file" label="Choose the recovery key" />
    <TextField v-model="passphrase" label="Its passphrase" type="password" />
    <KeyPlaceField v-model="pkcs11" label="Keep the new keys" />
    <EndingFields v-model="ending" />
    <UiNotice
      v-if="check.result"
      :tone="check.result.controls ? 'good' : 'warn'"
      :title="`This key ${check.result.controls ? 'controls' : 'does not control'} ${check.result.name}`"
      role="status"
    />
    <ActionStatus :action="check" />
    <template #actions>
      <UiButton :action="check" :disabled="!key">Only check it</UiButton>
    </template>
  </FormDialog>
</template>
