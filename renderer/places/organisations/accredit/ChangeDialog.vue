<script lang="ts">
export const CHANGES = {
  renew: { verb: 'Renew', description: 'The same scope for longer. Credentials that cite it stay valid.' },
  narrow: { verb: 'Narrow', description: 'It is revoked, and a narrower one is offered. Choose what remains.' },
  reinstate: { verb: 'Reinstate', description: 'The scope and the term that it had.' },
};
export type Change = keyof typeof CHANGES;
</script>

<script setup lang="ts">
import { useAction } from '@renderer/api';
import { review } from '@renderer/review';
import { useSystem } from '@renderer/stores/system';
import { ActionStatus, SelectField, TextField, UiButton, UiDialog } from '@renderer/ui';
import { capabilitiesOf } from '@shared/capabilities';
import type { JudgedAccreditation } from '@shared/chain';
import { describeTerms, typesOf } from '@shared/chain-words';
import { computed, reactive, ref, watch } from 'vue';
import { useRouter } from 'vue-router';
import ExpiryField from '../terms/ExpiryField.vue';
import { scopeInput } from '../terms/scope-input';
import ScopeFields from '../terms/ScopeFields.vue';

const props = defineProps<{ change: Change; as: string; choices: JudgedAccreditation[]; latest?: string }>();
const emit = defineEmits<{ close: [] }>();
const router = useRouter();
const system = useSystem();

const attribute = ref(props.choices[0]?.attributeId);
const chosen = computed(() => props.choices.find(({ attributeId }) => attributeId === attribute.value));
const options = computed(() => props.choices.map((held) => ({ value: held.attributeId, label: describeTerms(held) })));
const fields = reactive({ types: '', schema: '', jurisdiction: '', expires: '', decision: '' });
watch(attribute, () => (fields.types = typesOf(chosen.value?.scope ?? []).join(', ')), { immediate: true });

const description = computed(() => {
  const { description } = CHANGES[props.change];
  if (props.change !== 'reinstate' || !system.network) return description;
  return capabilitiesOf(system.network).revocationIsFinal
    ? `${description} It gets a new attribute, so what was signed under the old one stays invalid.`
    : `${description} What was signed under it becomes valid again, unless you shorten the term.`;
});

const submit = useAction(async (call) => {
  if (!chosen.value) return;
  const target = {
    as: props.as,
    did: chosen.value.did,
    attribute: attribute.value,
    expires: fields.expires || undefined,
    decision: fields.decision.trim() || undefined,
  };
  const proposal =
    props.change === 'narrow'
      ? await call('chain.narrow', { ...target, ...scopeInput(fields) })
      : await call(`chain.${props.change}`, target);
  emit('close');
  if (proposal.review && !(await review(proposal.review))) return;
  await router.push({ path: '/inbox', query: { invitation: proposal.invitation } });
});
</script>

<template>
  <UiDialog
    :open="true"
    :title="`${CHANGES[change].verb} an accreditation`"
    :description
    @update:open="emit('close')"
    @submit="submit.run()"
  >
    <SelectField v-model="attribute" label="Accreditation" :options />
    <ScopeFields
      v-if="change === 'narrow' && chosen?.scope.length"
      v-model:types="fields.types"
      v-model:schema="fields.schema"
      v-model:jurisdiction="fields.jurisdiction"
      :entries="chosen.scope"
      inherited="As it is"
    />
    <ExpiryField v-if="change === 'narrow'" v-model="fields.expires" :latest="chosen?.expires" empty="no change" />
    <ExpiryField
      v-else
      v-model="fields.expires"
      :latest
      :empty="change === 'reinstate' ? 'its former end' : undefined"
    />
    <TextField
      v-model="fields.decision"
      label="Decision"
      hint="Public. The reference of the decision on which this rests."
      maxlength="200"
    />
    <ActionStatus :action="submit" />
    <template #actions>
      <UiButton @click="emit('close')">Cancel</UiButton>
      <UiButton type="submit" variant="primary" :busy="submit.pending">Review</UiButton>
    </template>
  </UiDialog>
</template>
