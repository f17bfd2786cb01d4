<script setup lang="ts">
import { useAction, useRouteFile, useRouteText } from '@renderer/api';
import { ActionStatus, FileDrop, TextField, UiPage } from '@renderer/ui';
import type { Input } from '@shared/api/index';
import { watchDebounced } from '@vueuse/core';
import { ref, watch } from 'vue';
import OpenedInvitation from './OpenedInvitation.vue';

type Source = Input<'chain.accept'>['source'];

const text = ref('');
const opening = useAction(async (call, source: Source) => ({
  source,
  contents: await call('chain.readInvitation', { source }),
}));

function open(source: Source | undefined): void {
  opening.reset();
  if (source) void opening.run(source);
}

const local = useRouteText('invitation');
watch(local, (invitation) => invitation && open({ invitation }), { immediate: true });
watchDebounced(text, () => open(text.value.trim() ? { text: text.value } : undefined), { debounce: 200 });
useRouteFile((file) => open({ files: [file] }));

function startAgain(): void {
  text.value = '';
  local.value = '';
  open(undefined);
}
</script>

<template>
  <UiPage title="Accept" description="Take up an invitation: register your DID and keys, and file the accreditation.">
    <OpenedInvitation v-if="opening.result" v-bind="opening.result" @close="startAgain" />
    <template v-else>
      <FileDrop label="Open an invitation" multiple @update:files="open({ files: $event })">
        <TextField
          v-model="text"
          label="Invitation"
          :rows="4"
          mono
          hint="Paste it here. The bare credentials that other EBSI tools hand out work too."
        />
      </FileDrop>
      <ActionStatus :action="opening" />

      <p class="muted">
        No invitation yet? Save your identity’s card in <RouterLink to="/settings/keys">Keys</RouterLink>, and send it
        to your accreditor.
      </p>
    </template>
  </UiPage>
</template>
