<script setup lang="ts">
import { Play } from '@lucide/vue';
import { useAction, useQuery } from '@renderer/api';
import { review } from '@renderer/review';
import { useActing } from '@renderer/stores/acting';
import {
  ActionStatus,
  ErrorNote,
  FileDrop,
  PlainText,
  SelectField,
  TextField,
  UiButton,
  UiCard,
  UiNotice,
} from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import { describeKind, DIALECT_NAMES, type IssuerOffer } from '@shared/issuance';
import { computed, ref } from 'vue';
import { listIn } from '../../organisations/terms/scope-input';
import { follow } from './follow';

const { link, offer } = defineProps<{ link: string; offer: IssuerOffer }>();
const emit = defineEmits<{ close: []; asked: [id: string] }>();
const acting = useActing();

const chosen = ref((offer.kinds.find(({ role }) => role === 'ti') ?? offer.kinds[0])?.id);
const kind = computed(() => (offer.isOffer ? undefined : offer.kinds.find(({ id }) => id === chosen.value)));
const hasScope = computed(() => kind.value?.role === 'ti' || kind.value?.role === 'tao');
const applicant = ref(acting.name ?? '');
const pin = ref('');
const types = ref('');
const present = ref<FileHandle[]>([]);

const gateway = useQuery('gateway.status', {});
const host = useAction(async (call) => call('gateway.start', { as: applicant.value }));
const lacksHosting = computed(() => {
  const isOrganisation = acting.identities.some(({ name, method }) => name === applicant.value && method === 'ebsi');
  return (
    offer.flow === 'code' &&
    offer.dialect === 'ebsi' &&
    isOrganisation &&
    gateway.data?.running?.identity !== applicant.value
  );
});

const ask = useAction(async (call) => {
  const { role, types: own = [] } = kind.value ?? {};
  const wanted = { role, types: hasScope.value ? listIn(types.value) : role ? [] : own };
  const input = { link, as: applicant.value, pin: pin.value.trim() || undefined, present: present.value, ...wanted };
  const { review: first, id } = await call('issuance.apply', input);
  if (!(await review(first))) return;
  await follow(call, id);
  emit('asked', id);
});
</script>

<template>
  <UiCard :title="offer.isOffer ? 'Offer' : 'Issuer'">
    <form class="form" @submit.prevent="ask.run()">
      <dl class="facts">
        <dt>Address</dt>
        <dd><PlainText class="mono" :text="offer.issuer" /></dd>
        <template v-if="offer.name">
          <dt>Calls itself</dt>
          <dd><PlainText :text="offer.name" /></dd>
        </template>
        <template v-if="offer.isOffer">
          <dt>Offers</dt>
          <dd><PlainText :text="offer.kinds.map(describeKind).join('; ')" /></dd>
        </template>
        <dt>Protocol</dt>
        <dd>{{ DIALECT_NAMES[offer.dialect] }}, {{ offer.flow }} flow</dd>
      </dl>
      <div class="fields">
        <SelectField
          v-model="applicant"
          label="Apply as"
          :options="acting.identities.map(({ name }) => name)"
          required
        />
        <TextField
          v-if="offer.needsPin"
          v-model="pin"
          label="PIN"
          hint="It comes by another channel than the link."
          required
        />
        <SelectField
          v-if="!offer.isOffer"
          v-model="chosen"
          label="Ask for"
          :options="offer.kinds.map((listed) => ({ value: listed.id, label: describeKind(listed) }))"
        />
      </div>
      <TextField
        v-if="hasScope"
        v-model="types"
        label="Credential types"
        placeholder="Diploma"
        hint="What it wants to be accredited for. A DID that is not registered yet is onboarded first."
      />
      <FileDrop
        v-if="kind && !kind.role"
        label="Choose credentials to present"
        multiple
        :chosen="present.map(({ name }) => name).join(', ') || undefined"
        @files="present = $event"
      />
      <UiNotice v-if="lacksHosting" title="The issuer fetches your public keys from your own gateway">
        It has to run as this identity, at an address that the issuer can reach. A pre-authorised offer needs none.
        <template v-if="gateway.data && !gateway.data.running" #actions>
          <UiButton :icon="Play" :busy="host.pending" @click="host.run()"
            ><PlainText :text="`Start it as ${applicant}`"
          /></UiButton>
        </template>
      </UiNotice>
      <ErrorNote :error="host.error" />
      <div class="row">
        <UiButton type="submit" variant="primary" :busy="ask.pending">Review and ask</UiButton>
        <UiButton @click="emit('close')">Cancel</UiButton>
      </div>
      <ActionStatus :action="ask" />
    </form>
  </UiCard>
</template>
