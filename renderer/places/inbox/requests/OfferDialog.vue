<script setup lang="ts">
import { useAction } from '@renderer/api';
import { formatDuration } from '@renderer/format/time';
import { review } from '@renderer/review';
import { useActing } from '@renderer/stores/acting';
import { CheckField, ErrorNote, FormDialog, OrganisationField, SelectField, TextField, UiNotice } from '@renderer/ui';
import type { NamedDid } from '@shared/chain';
import { describeKind } from '@shared/issuance';
import { computed, ref, watch } from 'vue';
import { draftOf, termsOf } from './terms-draft';
import TermsFields from './TermsFields.vue';
import { useSigners } from './use-signers';

const LIFETIMES = [600, 3600, 86_400, 604_800].map((value) => ({ value, label: formatDuration(value) }));

const { own } = defineProps<{ own?: NamedDid }>();
const emit = defineEmits<{ close: [id?: string] }>();

const { options, signer, asSigner, grantable, issuable } = useSigners(own, own?.did ?? useActing().identity?.did);
const kinds = computed(() => {
  if (!grantable.data || !issuable.data) return [];
  const credentials = issuable.data.offers.map(({ types }) => ({ role: undefined, types }));
  const roles = grantable.data.roles.map((role) => ({ role, types: [] }));
  // An issuer mostly offers credentials, and an accreditor accreditations.
  return roles.length > 1 ? [...roles, ...credentials] : [...credentials, ...roles];
});
const labels = computed(() => [...new Set(kinds.value.map(describeKind))]);

const chosen = ref<string>();
const draft = ref(draftOf('', []));
watch(labels, ([first]) => (chosen.value = first));
watch([chosen, signer], () => {
  const kind = kinds.value.find((listed) => describeKind(listed) === chosen.value);
  draft.value = draftOf(kind?.role ?? '', kind?.types ?? []);
});

const holder = ref('');
const hasNoPin = ref(false);
const seconds = ref(3600);

const offer = useAction(async (call) => {
  const to = holder.value.trim() || undefined;
  const flow = to && hasNoPin.value ? 'code' : 'pre-authorised';
  const made = await call('issuance.offer', {
    as: signer.value,
    to,
    flow,
    seconds: seconds.value,
    ...termsOf(draft.value),
  });
  if (await review(made.review)) emit('close', made.id);
});
</script>

<template>
  <FormDialog
    title="Make an offer"
    submit="Review"
    :action="offer"
    :disabled="asSigner && !chosen"
    wide
    @close="emit('close')"
  >
    <div class="fields">
      <SelectField v-model="signer" label="Signed by" :options />
      <SelectField v-if="asSigner" v-model="chosen" label="What" :options="labels" />
      <TextField v-else v-model="draft.types" label="Type" placeholder="Diploma" required />
    </div>
    <ErrorNote :error="grantable.error ?? issuable.error" />
    <UiNotice v-if="grantable.data && issuable.data && !chosen" tone="warn" :text="issuable.data.obstacle" />
    <TermsFields v-if="chosen || !asSigner" v-model="draft" :issuer="issuable.data" :grantable="grantable.data" />
    <div class="fields">
      <OrganisationField
        v-model="holder"
        label="Only for"
        hint="A name, or a pasted card or DID. Empty means whoever has the link and the PIN."
      />
      <SelectField v-model="seconds" label="The offer lasts" :options="LIFETIMES" />
    </div>
    <CheckField
      v-if="holder.trim()"
      v-model="hasNoPin"
      label="Without a PIN"
      hint="The wallet proves its DID in the authorisation code flow instead."
    />
  </FormDialog>
</template>
