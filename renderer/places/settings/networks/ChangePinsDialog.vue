<script setup lang="ts">
import { useAction } from '@renderer/api';
import { toast } from '@renderer/stores/notices';
import { CheckField, FormDialog, TextField, UiNotice } from '@renderer/ui';
import type { NetworkPins } from '@shared/api/networks';
import { reactive, ref } from 'vue';

const { pins } = defineProps<{ pins: NetworkPins }>();
const emit = defineEmits<{ close: [] }>();

const chainId = ref(String(pins.chainId ?? ''));
const contracts = reactive(Object.fromEntries(pins.contracts.map(({ service, address }) => [service, address ?? ''])));
const forget = ref(false);

const save = useAction(async (call) => {
  await call(
    'networks.pin',
    forget.value ? { forget: true } : { chainId: Number(chainId.value) || undefined, contracts: { ...contracts } },
  );
  toast('Changed the pins');
  emit('close');
});
</script>

<template>
  <FormDialog title="Change the pins" submit="Save the pins" :action="save" @close="emit('close')">
    <UiNotice tone="warn" title="Change these only on the word of the network's operator">
      They keep a server from having you sign for another contract or another chain.
    </UiNotice>
    <template v-if="!forget">
      <TextField v-model="chainId" label="Chain id" inputmode="numeric" pattern="[1-9][0-9]{0,14}" />
      <TextField
        v-for="{ service, registry, address } in pins.contracts"
        :key="service"
        v-model="contracts[service]"
        :label="registry"
        :required="address !== undefined"
        placeholder="0x…"
        mono
      />
    </template>
    <CheckField
      v-model="forget"
      label="The network was reset"
      hint="Forgets the chain id, the contracts and the nonces seen. The next write asks for them again."
    />
  </FormDialog>
</template>
