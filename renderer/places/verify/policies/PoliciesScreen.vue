<script setup lang="ts">
import { Plus } from '@lucide/vue';
import { useAction, useDraft, useList, useQuery, type Caller } from '@renderer/api';
import { useVerifying } from '@renderer/stores/verifying';
import {
  ActionStatus,
  ListView,
  OpenFileButton,
  RemoveButton,
  SaveButton,
  UiButton,
  UiCard,
  UiPage,
  type Column,
} from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import type { ListedPolicy } from '@shared/api/policies';
import { CHAIN_ONLY_POLICY, DEFAULT_POLICY, type TrustPolicy } from '@shared/policy';
import { ref, watch } from 'vue';
import { useRouter } from 'vue-router';
import { policyDraft, type PolicyDraft } from './draft';
import PolicyEditor from './PolicyEditor.vue';
import PolicySentences from './PolicySentences.vue';

const isDefault = ({ name }: TrustPolicy): boolean => name === DEFAULT_POLICY.name;
const COLUMNS: Column<ListedPolicy>[] = [
  { key: 'name', label: 'Name', grow: 1.5, text: ({ policy }) => policy.name },
  {
    key: 'origin',
    label: 'Origin',
    text: ({ builtIn, policy }) => (isDefault(policy) ? 'Built in, the default' : builtIn ? 'Built in' : 'Ours'),
  },
];

const [verifying, router] = [useVerifying(), useRouter()];
const policies = useQuery('policies.list', {});
const list = useList('policy');

const { fields: kept } = useDraft('policy', { editing: 'null' });
const editing = ref<{ draft: PolicyDraft; replaces?: string } | null>(null);
watch(
  () => kept.editing,
  (text) => (editing.value ??= JSON.parse(text)),
  { once: true },
);
watch(editing, (now) => (kept.editing = JSON.stringify(now)), { deep: true });

const begin = (policy: TrustPolicy, replaces?: string) => (editing.value = { draft: policyDraft(policy), replaces });
// A file from someone else is shown first, and trusted only once it is saved.
const read = useAction(async (call, file: FileHandle) => begin(await call('policies.read', { file })));

function close(saved?: string): void {
  editing.value = null;
  if (saved) list.selected = saved;
}

function verifyWith(policy: TrustPolicy): void {
  verifying.policy = isDefault(policy) ? '' : policy.name;
  void router.push('/verify');
}

async function remove(call: Caller, name: string): Promise<void> {
  await call('policies.remove', { name });
  if (verifying.policy === name) verifying.policy = '';
  list.selected = '';
}
</script>

<template>
  <UiPage
    title="Policies"
    description="Whom to trust for which type of credential. Signature, dates, schema and status are checked under every policy."
    :fill="!editing"
  >
    <template v-if="!editing" #actions>
      <OpenFileButton label="Import a policy" accept=".yaml,.yml,.json" :action="read" />
      <UiButton variant="primary" :icon="Plus" @click="begin({ ...CHAIN_ONLY_POLICY, name: '' })">New policy</UiButton>
    </template>
    <ActionStatus :action="read" />
    <PolicyEditor v-if="editing" v-model="editing.draft" :replaces="editing.replaces" @close="close" />
    <ListView
      v-else
      label="Policies"
      :noun="['policy', 'policies']"
      :list
      :columns="COLUMNS"
      :rows="policies"
      :key-of="({ policy }) => policy.name"
      selects-first
      detail="wide"
    >
      <template #detail="{ row: { policy, builtIn } }">
        <UiCard :title="policy.name" :description="policy.description" :aria-label="policy.name">
          <PolicySentences :policy />
          <div class="row">
            <UiButton compact variant="primary" @click="verifyWith(policy)">Verify with it</UiButton>
            <UiButton compact @click="begin({ ...policy, name: '', description: undefined })">Copy</UiButton>
            <template v-if="!builtIn">
              <UiButton compact @click="begin(policy, policy.name)">Edit</UiButton>
              <SaveButton compact :file="(call) => call('policies.export', { name: policy.name })">Export</SaveButton>
              <RemoveButton noun="policy" :name="policy.name" :work="(call) => remove(call, policy.name)">
                Scripts that name it will stop with an error. Export it first if you may need it again.
              </RemoveButton>
            </template>
          </div>
        </UiCard>
      </template>
    </ListView>
  </UiPage>
</template>
