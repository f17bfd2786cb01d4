<script setup lang="ts">
import { toast } from '@renderer/stores/notices';
import { FileDrop, FormDialog, OrganisationField, SegmentedControl } from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import { ref, shallowRef } from 'vue';
import { useSigning } from './signing';

const CHOICES = { allow: 'Allow', withdraw: 'Withdraw' };

const emit = defineEmits<{ close: [] }>();
const party = ref('');
const choice = ref('allow');
const credential = shallowRef<FileHandle>();

const save = useSigning(
  async (call, as) => {
    const allowed = choice.value === 'allow';
    const { review } = await call('cases.allow', { as, party: party.value, allowed, credential: credential.value });
    if (!review) toast(`It ${allowed ? 'may open case files already' : 'may not open case files as it is'}`);
    return review;
  },
  () => emit('close'),
);
</script>

<template>
  <FormDialog
    title="Who may open case files"
    description="This is for the Support Office, which holds the policy TNT:authoriseDid."
    submit="Review"
    :action="save"
    :disabled="!party.trim()"
    @close="emit('close')"
  >
    <OrganisationField v-model="party" label="Organisation" />
    <SegmentedControl v-model="choice" label="Change" :options="CHOICES" />
    <FileDrop v-model:file="credential" label="Choose a credential">
      <p class="muted">Your authorisation to onboard, unless you are a TAO.</p>
    </FileDrop>
  </FormDialog>
</template>
