<script setup lang="ts">
import { Plus } from '@lucide/vue';
import { SelectField, TextField, UiButton, UiCard, UiNotice } from '@renderer/ui';
import { requirementDraft, type RuleDraft } from './draft';
import RequirementFields from './RequirementFields.vue';

defineProps<{ number: number; removable: boolean; faultOf(field: string): string | undefined }>();
const emit = defineEmits<{ remove: [] }>();
const rule = defineModel<RuleDraft>({ required: true });

const BINDINGS = { subject: 'Its subject', claim: 'Whoever a claim names', none: 'Anyone' };
</script>

<template>
  <UiCard :title="`Rule ${number}`" :aria-label="`Rule ${number}`">
    <template v-if="removable" #actions>
      <UiButton compact variant="quiet" @click="emit('remove')">Remove the rule</UiButton>
    </template>
    <div class="fields">
      <TextField
        v-model="rule.types"
        label="Credential types"
        hint="With commas. * is any that no rule names."
        :error="faultOf('types')"
      />
      <SelectField v-model="rule.holder" label="Who may present it" :options="BINDINGS" />
      <TextField
        v-if="rule.holder === 'claim'"
        v-model="rule.claim"
        label="Claim"
        hint="Under the subject, such as delegate.id."
        :error="faultOf('holder')"
      />
    </div>
    <RequirementFields
      v-for="(requirement, index) in rule.require"
      :key="requirement.key"
      :model-value="requirement"
      :label="index === 0 ? 'Requires' : 'And requires'"
      :fault="faultOf(`require.${index}`)"
      :removable="rule.require.length > 1"
      @remove="rule.require.splice(index, 1)"
    />
    <UiNotice v-if="faultOf('require')" tone="bad" :title="faultOf('require')" />
    <div class="row">
      <UiButton compact :icon="Plus" @click="rule.require.push(requirementDraft({ kind: 'status-entry' }))">
        Add a requirement
      </UiButton>
    </div>
  </UiCard>
</template>
