<script setup lang="ts">
import { useAction } from '@renderer/api';
import { toast } from '@renderer/stores/notices';
import { useVerifying } from '@renderer/stores/verifying';
import { ActionStatus, PlainText, SaveButton, UiButton, UiCard, UiDialog, UiTag } from '@renderer/ui';
import type { ListedPolicy } from '@shared/api/policies';
import { DEFAULT_POLICY } from '@shared/policy';
import { computed, ref } from 'vue';
import { useRouter } from 'vue-router';
import PolicySentences from './PolicySentences.vue';
import { useEditing } from './use-editing';

const props = defineProps<{ listed: ListedPolicy }>();
const policy = computed(() => props.listed.policy);
const isDefault = computed(() => policy.value.name === DEFAULT_POLICY.name);
const [editing, verifying, router] = [useEditing(), useVerifying(), useRouter()];
const removing = ref(false);

function verifyWithIt(): void {
  verifying.policy = isDefault.value ? '' : policy.value.name;
  void router.push('/verify');
}

const remove = useAction(async (call) => {
  const { name } = policy.value;
  await call('policies.remove', { name });
  if (verifying.policy === name) verifying.policy = '';
  toast(`Removed ${name}`);
});
</script>

<template>
  <UiCard :title="policy.name" :aria-label="policy.name">
    <template #actions>
      <UiTag v-if="listed.builtIn">{{ isDefault ? 'Built in, the default' : 'Built in' }}</UiTag>
      <UiButton compact @click="verifyWithIt">Verify with it</UiButton>
      <UiButton v-if="!listed.builtIn" compact @click="editing.begin(policy, policy.name)">Edit</UiButton>
      <UiButton compact @click="editing.begin({ ...policy, name: '', description: undefined })">Copy</UiButton>
      <template v-if="!listed.builtIn">
        <SaveButton compact :file="(call) => call('policies.export', { name: policy.name })">Export</SaveButton>
        <UiButton compact @click="removing = true">Remove</UiButton>
      </template>
    </template>
    <p v-if="policy.description" class="muted"><PlainText :text="policy.description" /></p>
    <PolicySentences :policy />
    <UiDialog
      v-model:open="removing"
      :title="`Remove ${policy.name}?`"
      description="Scripts that name it will stop with an error. Export it first if you may need it again."
      @submit="remove.run()"
    >
      <ActionStatus :action="remove" />
      <template #actions>
        <UiButton @click="removing = false">Keep it</UiButton>
        <UiButton type="submit" variant="danger" :busy="remove.pending">Remove the policy</UiButton>
      </template>
    </UiDialog>
  </UiCard>
</template>
