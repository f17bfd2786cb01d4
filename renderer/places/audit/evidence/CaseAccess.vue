<script setup lang="ts">
import { Plus } from '@lucide/vue';
import { ActionStatus, CheckField, DidText, FormDialog, OrganisationField, UiButton, UiCard } from '@renderer/ui';
import { holds, PERMISSION_WORDS, type Access, type CaseFile } from '@shared/cases';
import { ref } from 'vue';
import { useSigning } from './signing';

const { file, actor } = defineProps<{ file: CaseFile; actor: string }>();
const form = ref<{ party: string; delegate: boolean }>();

const grant = useSigning(
  (call, as) =>
    call('cases.grant', {
      as,
      id: file.id,
      party: form.value?.party ?? '',
      permission: form.value?.delegate ? 'delegate' : 'write',
    }),
  () => (form.value = undefined),
);
const revoke = useSigning((call, as, { did, permission }: Access) =>
  call('cases.revoke', { as, id: file.id, party: did, permission: permission === 'delegate' ? 'delegate' : 'write' }),
);

function startGranting(): void {
  grant.reset();
  form.value = { party: '', delegate: false };
}
</script>

<template>
  <UiCard title="Access" description="Anyone can read it." role="region" aria-label="Access">
    <template v-if="holds(file, actor, 'creator', 'delegate')" #actions>
      <UiButton :icon="Plus" @click="startGranting">Grant access</UiButton>
    </template>
    <ul class="divided">
      <li v-for="access in file.accesses" :key="`${access.did} ${access.permission}`" class="stack tight">
        <DidText :party="access.did" short link />
        <div class="row">
          <span class="muted grow">{{ PERMISSION_WORDS[access.permission] }}</span>
          <UiButton
            v-if="access.permission !== 'creator' && access.grantedBy === actor"
            variant="quiet"
            compact
            @click="revoke.run(access)"
          >
            Revoke
          </UiButton>
        </div>
        <div v-if="access.grantedBy !== file.creator" class="row small">
          <span class="muted">granted by</span><DidText :party="access.grantedBy" short />
        </div>
      </li>
    </ul>
    <ActionStatus :action="revoke" />
    <FormDialog
      v-if="form"
      title="Grant access"
      submit="Review"
      :action="grant"
      :disabled="!form.party.trim()"
      @close="form = undefined"
    >
      <OrganisationField v-model="form.party" label="To" hint="Or the did:key of a secp256k1 key." />
      <CheckField
        v-if="file.creator === actor"
        v-model="form.delegate"
        label="As a delegate"
        hint="A delegate lets up to ten write, itself included."
      />
    </FormDialog>
  </UiCard>
</template>
