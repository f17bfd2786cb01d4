<script setup lang="ts">
import { Plus } from '@lucide/vue';
import { useAction, useQuery } from '@renderer/api';
import { ActionStatus, OpenFileButton, QueryView, UiButton, UiPage } from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import { CHAIN_ONLY_POLICY } from '@shared/policy';
import PolicyCard from './PolicyCard.vue';
import PolicyEditor from './PolicyEditor.vue';
import { useEditing } from './use-editing';

const editing = useEditing();
const policies = useQuery('policies.list', {});
// A file from someone else is shown first, and trusted only once it is saved.
const read = useAction(async (call, file: FileHandle) => editing.begin(await call('policies.read', { file })));
const beginNew = () => editing.begin({ ...CHAIN_ONLY_POLICY, name: '' });
</script>

<template>
  <UiPage
    title="Policies"
    description="Whom to trust for which type of credential. Signature, dates, schema and status are checked under every policy."
  >
    <template v-if="!editing.draft" #actions>
      <OpenFileButton label="Import a policy" accept=".yaml,.yml,.json" :busy="read.pending" @file="read.run" />
      <UiButton variant="primary" :icon="Plus" @click="beginNew">New policy</UiButton>
    </template>
    <PolicyEditor v-if="editing.draft" v-model="editing.draft" :replaces="editing.replaces" @close="editing.end" />
    <template v-else>
      <ActionStatus :action="read" />
      <QueryView v-slot="{ data }" :query="policies">
        <PolicyCard v-for="listed in data" :key="listed.policy.name" :listed />
      </QueryView>
    </template>
  </UiPage>
</template>
