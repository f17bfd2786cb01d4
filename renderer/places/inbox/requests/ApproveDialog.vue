<script setup lang="ts">
import { useAction } from '@renderer/api';
import { review } from '@renderer/review';
import { ErrorNote, FormDialog, SelectField } from '@renderer/ui';
import { ROLE_NAMES, type NamedDid } from '@shared/chain';
import { describeRequest, type IssuanceRequest } from '@shared/issuance';
import { computed, ref } from 'vue';
import ReinstateField from '../../organisations/terms/ReinstateField.vue';
import { draftOf, termsOf } from './terms-draft';
import TermsFields from './TermsFields.vue';
import { useSigners } from './use-signers';

const { request, own } = defineProps<{ request: IssuanceRequest; own?: NamedDid }>();
const emit = defineEmits<{ close: []; approved: [] }>();

const { kind, aim } = request;
const draft = ref(kind.role ? draftOf(aim?.role ?? kind.role, aim?.types ?? []) : draftOf('', kind.types));
const { options, signer, grantable, issuable } = useSigners(own, request.issuer.did);
// A wallet that named a role goes on to ask for that one, and would never collect another.
const roles = computed(() =>
  (grantable.data?.roles ?? [])
    .filter((role) => !aim || role === aim.role || role === 'onboard')
    .map((value) => ({ value, label: ROLE_NAMES[value] })),
);

const reinstate = ref(false);
const approve = useAction(async (call) => {
  const input = { id: request.id, as: signer.value, reinstate: reinstate.value, ...termsOf(draft.value) };
  if (await review(await call('issuance.approve', input))) emit('approved');
});
</script>

<template>
  <FormDialog
    title="Approve the request"
    description="You set the terms. What the applicant asked for only fills in the form."
    submit="Review"
    :action="approve"
    wide
    @close="emit('close')"
  >
    <div class="fields">
      <SelectField v-model="signer" label="Signed by" :options />
      <SelectField
        v-if="kind.role === 'onboard'"
        v-model="draft.role"
        label="Role"
        :options="roles"
        hint="With a role, it collects its accreditation without a second approval."
      />
      <SelectField
        v-else
        label="Grants"
        :options="[describeRequest(request)]"
        :model-value="describeRequest(request)"
        disabled
      />
    </div>
    <ErrorNote :error="grantable.error ?? issuable.error" />
    <TermsFields v-model="draft" :issuer="issuable.data" :grantable="grantable.data" :asked="aim?.types" />
    <ReinstateField v-model="reinstate" :error="approve.error" />
  </FormDialog>
</template>
