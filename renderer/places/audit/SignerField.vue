<script setup lang="ts">
import { useActing } from '@renderer/stores/acting';
import { SelectField } from '@renderer/ui';
import { computed } from 'vue';

const signer = defineModel<string>({ required: true });
const acting = useActing();
const signers = computed(() => [{ value: '', label: 'Nobody' }, ...acting.identities.map(({ name }) => name)]);
</script>

<template>
  <SelectField
    v-model="signer"
    label="Sign as"
    :options="signers"
    hint="A signature tells readers who vouches for the file."
  />
</template>
