<script setup lang="ts">
import { CheckField, FormDialog, TextField } from '@renderer/ui';
import type { HashAlgorithm } from '@shared/timestamps';
import { reactive } from 'vue';
import { optional, useSigning } from './signing';

const { held } = defineProps<{ held?: HashAlgorithm }>();
const emit = defineEmits<{ close: [] }>();
const form = reactive({ multihash: '', ianaName: '', oid: '', active: true, ...held, bits: String(held?.bits ?? '') });

const save = useSigning(
  (call, as) =>
    call('timestamps.changeAlgorithm', {
      as,
      id: held?.id,
      multihash: optional(form.multihash),
      ianaName: optional(form.ianaName),
      bits: Number(form.bits) || undefined,
      oid: held ? form.oid : optional(form.oid),
      active: form.active,
    }),
  () => emit('close'),
);
</script>

<template>
  <FormDialog
    :title="held ? 'Change a hash algorithm' : 'Add a hash algorithm'"
    description="It holds for everyone on this network."
    submit="Review"
    :action="save"
    :disabled="!form.multihash.trim()"
    @close="emit('close')"
  >
    <TextField v-model="form.multihash" label="Multihash name" hint="Such as keccak-256." maxlength="64" />
    <div class="fields">
      <TextField v-model="form.ianaName" label="IANA name" maxlength="64" />
      <TextField v-model="form.bits" label="Length in bits" inputmode="numeric" pattern="\d*" />
    </div>
    <TextField v-model="form.oid" label="OID" maxlength="128" mono />
    <CheckField v-model="form.active" label="Takes new timestamps" />
  </FormDialog>
</template>
