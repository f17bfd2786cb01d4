<script lang="ts">
export const CHANGES = {
  renew: { verb: 'Renew', description: 'The same scope for longer. Credentials that cite it stay valid.' },
  narrow: { verb: 'Narrow', description: 'It is revoked, and a narrower one is offered. Choose what remains.' },
  rename: {
    verb: 'Rename',
    description: 'It is signed again on the same terms, with a new legal name. Credentials that cite it stay valid.',
  },
  reinstate: { verb: 'Reinstate', description: 'The scope and the term that it had.' },
};
export type Change = keyof typeof CHANGES;
</script>

<script setup lang="ts">
import { useAction, type Caller } from '@renderer/api';
import { review } from '@renderer/review';
import { useNames } from '@renderer/stores/names';
import { useSystem } from '@renderer/stores/system';
import { DecisionField, FormDialog, SelectField } from '@renderer/ui';
import type { JudgedAccreditation } from '@shared/chain';
import { describeTerms, typesOf } from '@shared/chain-words';
import { computed, reactive, ref, watch } from 'vue';
import { useRouter } from 'vue-router';
import { particularsInput } from '../directory/particulars-input';
import ParticularsFields from '../directory/ParticularsFields.vue';
import ExpiryField from '../terms/ExpiryField.vue';
import { scopeInput } from '../terms/scope-input';
import ScopeFields from '../terms/ScopeFields.vue';

const props = defineProps<{
  change: Change;
  as: string;
  did: string;
  choices: JudgedAccreditation[];
  latest?: string;
}>();
const emit = defineEmits<{ close: [] }>();
const router = useRouter();
const system = useSystem();

const attribute = ref(props.choices[0]?.attributeId);
const chosen = computed(() => props.choices.find(({ attributeId }) => attributeId === attribute.value));
const options = computed(() => props.choices.map((held) => ({ value: held.attributeId, label: describeTerms(held) })));
const signed = useNames().of(props.did);
const fields = reactive({
  types: '',
  schema: '',
  jurisdiction: '',
  expires: '',
  decision: '',
  legalName: signed?.legalName ?? '',
  identifiers: signed?.identifiers?.join('; ') ?? '',
});
watch(attribute, () => (fields.types = typesOf(chosen.value?.scope ?? []).join(', ')), { immediate: true });

const description = computed(() => {
  const { description } = CHANGES[props.change];
  if (props.change !== 'reinstate' || !system.capabilities) return description;
  return system.capabilities.revocationIsFinal
    ? `${description} It gets a new attribute, so what was signed under the old one stays invalid.`
    : `${description} What was signed under it becomes valid again, unless you shorten the term.`;
});

function propose(call: Caller) {
  const { change, as, did } = props;
  const target = { as, did, attribute: attribute.value };
  if (change === 'rename') return call('chain.rename', { ...target, ...particularsInput(fields) });
  const terms = { ...target, expires: fields.expires || undefined, decision: fields.decision.trim() || undefined };
  return change === 'narrow'
    ? call('chain.narrow', { ...terms, ...scopeInput(fields) })
    : call(`chain.${change}`, terms);
}

const submit = useAction(async (call) => {
  const proposal = await propose(call);
  emit('close');
  if (proposal.review && !(await review(proposal.review))) return;
  await router.push({ path: '/inbox', query: { id: proposal.invitation } });
});
</script>

<template>
  <FormDialog
    :title="`${CHANGES[change].verb} an accreditation`"
    :description
    :action="submit"
    submit="Review"
    @close="emit('close')"
  >
    <SelectField v-model="attribute" label="Accreditation" :options />
    <ScopeFields
      v-if="change === 'narrow' && chosen?.scope.length"
      :model-value="fields"
      :entries="chosen.scope"
      inherited="As it is"
    />
    <ExpiryField v-if="change === 'narrow'" v-model="fields.expires" :latest="chosen?.expires" empty="no change" />
    <ExpiryField
      v-else-if="change !== 'rename'"
      v-model="fields.expires"
      :latest
      :empty="change === 'reinstate' ? 'its former end' : undefined"
    />
    <ParticularsFields v-if="change === 'rename'" :model-value="fields" />
    <DecisionField v-else v-model="fields.decision" />
  </FormDialog>
</template>
