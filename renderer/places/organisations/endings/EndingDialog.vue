<script setup lang="ts">
import { useAction } from '@renderer/api';
import { utcOf } from '@renderer/format/time';
import { review } from '@renderer/review';
import { DecisionField, FormDialog, OrganisationField, PlainText, SelectField, TextField } from '@renderer/ui';
import type { EndingAct, EndingChoice } from '@shared/api/endings';
import { nameOf } from '@shared/chain-words';
import { computed, reactive, ref } from 'vue';
import { useRouter } from 'vue-router';
import { ACTS } from './acts';
import CompromiseField from './CompromiseField.vue';
import EffectList from './EffectList.vue';

const props = defineProps<{ act: EndingAct; as: string; did: string; choices: EndingChoice[] }>();
const emit = defineEmits<{ close: [] }>();
const router = useRouter();

const takesAll = ['suspend', 'resume', 'retire', 'revoke'].includes(props.act) && props.choices.length > 1;
const options = [
  ...(takesAll ? [{ value: '', label: `All ${props.choices.length}` }] : []),
  ...props.choices.map(({ attributeId, terms, accreditor }) => ({
    value: attributeId,
    label: `${terms}, from ${nameOf(accreditor)}`,
  })),
];
const fields = reactive({ attribute: options[0]?.value ?? '', reason: '', decision: '', since: '', successor: '' });
const KINDS = { retired: 'It closed in good standing', compromised: 'Its key was stolen' };
const kind = ref('retired');
const isRestating = props.act === 'restate';
const isCompromise = computed(() =>
  isRestating ? kind.value === 'compromised' : props.act === 'revoke' && fields.since,
);
const effects = computed(() => (isCompromise.value ? 'compromised' : ACTS[props.act].effects));
const isPublic = computed(() => effects.value !== 'resumed');

const submit = useAction(async (call) => {
  const { as, did } = props;
  const act = props.act === 'restate' ? (isCompromise.value ? 'revoke' : 'retire') : props.act;
  const grounds = { reason: fields.reason.trim() || undefined, decision: fields.decision.trim() || undefined };
  const target = { as, did, attribute: fields.attribute || undefined, ...grounds };
  const from = props.choices.find(({ attributeId }) => attributeId === fields.attribute)?.accreditor.did ?? '';
  const transfer = { as, dids: [did], from, ...grounds };
  const since = utcOf(fields.since);

  async function propose() {
    switch (act) {
      case 'reissue':
        return call('endings.reissue', target);
      case 'transfer': {
        const { review, invitations } = await call('endings.transfer', transfer);
        return { review, invitation: invitations[0] };
      }
      case 'finish':
        return { review: await call('endings.finishTransfer', transfer) };
      case 'retire':
        return {
          review: await call('endings.retire', {
            ...target,
            since,
            restate: isRestating,
            successor: fields.successor.trim() || undefined,
          }),
        };
      case 'revoke':
        return { review: await call('chain.revoke', { ...target, compromisedSince: since, restate: isRestating }) };
      default:
        return { review: await call(`endings.${act}`, target) };
    }
  }
  const proposal = await propose();
  emit('close');
  if (proposal.review && !(await review(proposal.review))) return;
  if ('invitation' in proposal && proposal.invitation)
    await router.push({ path: '/inbox', query: { id: proposal.invitation } });
});
</script>

<template>
  <FormDialog
    :title="ACTS[act].verb"
    :description="ACTS[act].description"
    :action="submit"
    submit="Review"
    wide
    @close="emit('close')"
  >
    <SelectField v-if="options.length > 1" v-model="fields.attribute" label="Accreditation" :options />
    <p v-else><PlainText :text="options[0]?.label ?? ''" /></p>
    <SelectField v-if="isRestating" v-model="kind" label="How it ended" :options="KINDS" />
    <EffectList v-if="effects" :act="effects" />
    <template v-if="effects === 'retired'">
      <TextField
        v-model="fields.since"
        label="Closed at (UTC)"
        type="datetime-local"
        step="1"
        :required="isRestating"
        :hint="isRestating ? undefined : 'Empty means now.'"
      />
      <OrganisationField v-model="fields.successor" label="Successor" hint="After a merger." />
    </template>
    <CompromiseField v-if="act === 'revoke' || isCompromise" v-model="fields.since" :required="isRestating" />
    <TextField
      v-model="fields.reason"
      label="Reason"
      maxlength="500"
      :required="effects !== undefined"
      hint="It goes into this workspace’s journal, and is not published."
    />
    <DecisionField
      v-model="fields.decision"
      :hint="isPublic ? 'Its reference, which becomes public.' : 'Its reference, for the journal.'"
    />
  </FormDialog>
</template>
