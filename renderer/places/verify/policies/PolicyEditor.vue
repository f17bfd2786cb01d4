<script setup lang="ts">
import { Plus } from '@lucide/vue';
import { useAction } from '@renderer/api';
import { toast } from '@renderer/stores/notices';
import { useVerifying } from '@renderer/stores/verifying';
import { ActionStatus, TextField, UiButton, UiCard, UiNotice } from '@renderer/ui';
import { computed, nextTick, onMounted, ref, useTemplateRef } from 'vue';
import CertificateFields from './CertificateFields.vue';
import { faultsOf, policyOf, ruleDraft, type PolicyDraft } from './draft';
import PolicySentences from './PolicySentences.vue';
import RuleEditor from './RuleEditor.vue';

const props = defineProps<{ replaces?: string }>();
const emit = defineEmits<{ close: [saved?: string] }>();
const draft = defineModel<PolicyDraft>({ required: true });
const verifying = useVerifying();
const form = useTemplateRef('form');
const focus = (selector: string) => form.value?.querySelector<HTMLElement>(selector)?.focus();
onMounted(() => focus('input'));

const policy = computed(() => policyOf(draft.value));
const wasSubmitted = ref(false);
const faults = computed(() => (wasSubmitted.value ? faultsOf(policy.value) : new Map<string, string>()));

function addRule(): void {
  draft.value.rules.push(ruleDraft({ types: [], require: [{ kind: 'pinned-issuers', issuers: [] }] }));
}

const save = useAction(async (call) => {
  wasSubmitted.value = true;
  if (faults.value.size > 0) return nextTick(() => focus('[aria-invalid]'));
  const { name } = await call('policies.save', { policy: policy.value, replaces: props.replaces });
  if (verifying.policy === props.replaces) verifying.policy = name;
  toast(`Saved ${name}`);
  emit('close', name);
});
</script>

<template>
  <form ref="form" class="split" aria-label="Policy" novalidate @submit.prevent="save.run()">
    <div class="stack">
      <UiCard :title="replaces ? `Edit ${replaces}` : 'New policy'">
        <div class="fields">
          <TextField v-model="draft.name" label="Name" maxlength="64" :error="faults.get('name')" />
          <TextField v-model="draft.description" label="Description" placeholder="Optional" maxlength="1000" />
        </div>
      </UiCard>
      <RuleEditor
        v-for="(rule, index) in draft.rules"
        :key="rule.key"
        :model-value="rule"
        :number="index + 1"
        :fault-of="(field) => faults.get(`rules.${index}.${field}`)"
        :removable="draft.rules.length > 1"
        @remove="draft.rules.splice(index, 1)"
      />
      <UiButton :icon="Plus" @click="addRule">Add a rule</UiButton>
      <CertificateFields :model-value="draft" :service-fault="faults.get('validationService')" />
    </div>
    <UiCard class="summary" title="What it says" description="Rules for the same type are alternatives.">
      <PolicySentences :policy />
      <UiNotice v-if="faults.size > 0" tone="bad" title="Not saved">Correct the marked fields.</UiNotice>
      <ActionStatus :action="save" />
      <div class="row end">
        <UiButton @click="emit('close')">Discard</UiButton>
        <UiButton type="submit" variant="primary" :busy="save.pending">Save the policy</UiButton>
      </div>
    </UiCard>
  </form>
</template>

<style scoped>
.summary {
  position: sticky;
  top: 16px;
}
</style>
