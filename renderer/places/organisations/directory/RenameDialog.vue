<script setup lang="ts">
import { useAction } from '@renderer/api';
import { review } from '@renderer/review';
import { useNames } from '@renderer/stores/names';
import { FormDialog, SelectField } from '@renderer/ui';
import type { JudgedAccreditation } from '@shared/chain';
import { describeTerms } from '@shared/chain-words';
import { reactive, ref } from 'vue';
import { useRouter } from 'vue-router';
import { particularsInput } from './particulars-input';
import ParticularsFields from './ParticularsFields.vue';

const props = defineProps<{ as: string; did: string; choices: JudgedAccreditation[] }>();
const emit = defineEmits<{ close: [] }>();
const router = useRouter();

const signed = useNames().of(props.did);
const attribute = ref(props.choices[0]?.attributeId);
const options = props.choices.map((held) => ({ value: held.attributeId, label: describeTerms(held) }));
const fields = reactive({
  legalName: signed?.legalName ?? '',
  identifiers: signed?.identifiers?.join('; ') ?? '',
  decision: '',
});

const submit = useAction(async (call) => {
  const { as, did } = props;
  const proposal = await call('chain.rename', { as, did, attribute: attribute.value, ...particularsInput(fields) });
  emit('close');
  if (proposal.review && !(await review(proposal.review))) return;
  await router.push({ path: '/inbox', query: { invitation: proposal.invitation } });
});
</script>

<template>
  <FormDialog
    title="Change the legal name"
    description="The accreditation is signed again on the same terms. Credentials that cite it stay valid."
    :action="submit"
    submit="Review"
    @close="emit('close')"
  >
    <SelectField v-model="attribute" label="Accreditation" :options />
    <ParticularsFields
      v-model:legal-name="fields.legalName"
      v-model:identifiers="fields.identifiers"
      v-model:decision="fields.decision"
    />
  </FormDialog>
</template>
