<script setup lang="ts">
import { Play } from '@lucide/vue';
import { useAction, useQuery } from '@renderer/api';
import { listIn } from '@renderer/format/typed-lists';
import { review } from '@renderer/review';
import { useActing } from '@renderer/stores/acting';
import {
  ErrorNote,
  FileDrop,
  FormDialog,
  PlainText,
  SelectField,
  TextField,
  UiButton,
  UiFact,
  UiNotice,
} from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import { describeKind, type IssuerOffer } from '@shared/issuance';
import { computed, ref, shallowRef, watch } from 'vue';
import { follow } from './follow';

const props = defineProps<{ handedOver: string }>();
const emit = defineEmits<{ close: [id?: string] }>();
const acting = useActing();

const [link, as, pin, types] = [ref(props.handedOver), ref(acting.name ?? ''), ref(''), ref('')];
const present = ref<FileHandle[]>([]);
const offer = shallowRef<IssuerOffer>();
const chosen = ref<string>();
const kind = computed(() =>
  offer.value?.isOffer ? undefined : offer.value?.kinds.find(({ id }) => id === chosen.value),
);
const hasScope = computed(() => kind.value?.role === 'ti' || kind.value?.role === 'tao');

const lookUp = useAction(async (call) => {
  const { kinds } = (offer.value = await call('issuance.inspect', { link: link.value, as: as.value }));
  chosen.value = (kinds.find(({ role }) => role === 'ti') ?? kinds[0])?.id;
});
watch(as, () => {
  lookUp.reset();
  void lookUp.run();
});

const gateway = useQuery('gateway.status', {});
const host = useAction((call) => call('gateway.start', { as: as.value }));
const lacksHosting = computed(() => {
  const isOrganisation = acting.identities.some(({ name, method }) => name === as.value && method === 'ebsi');
  const isFetched = offer.value?.flow === 'code' && offer.value.dialect === 'ebsi' && isOrganisation;
  return isFetched && gateway.data?.running?.identity !== as.value;
});

const ask = useAction(async (call) => {
  const { role, types: own = [] } = kind.value ?? {};
  const wanted = { role, types: hasScope.value ? listIn(types.value) : role ? [] : own };
  const input = { link: link.value, as: as.value, pin: pin.value.trim() || undefined, present: present.value };
  const { review: first, id } = await call('issuance.apply', { ...input, ...wanted });
  if (!(await review(first))) return;
  await follow(call, id);
  emit('close', id);
});
</script>

<template>
  <FormDialog
    title="Obtain from an issuer"
    :submit="offer ? 'Review and ask' : 'Look it up'"
    :action="offer ? ask : lookUp"
    :disabled="offer && (lookUp.pending || !!offer.obstacle)"
    wide
    @close="emit('close')"
  >
    <TextField
      v-if="!offer"
      v-model="link"
      label="Offer or issuer’s address"
      placeholder="openid-credential-offer://… or https://…"
      hint="Looking it up contacts that issuer. Nothing is signed before you have reviewed it."
      :rows="3"
      mono
      required
      autofocus
    />
    <template v-else>
      <dl class="facts">
        <UiFact
          label="Issuer"
          :text="offer.name ? `${offer.issuer}, which calls itself ${offer.name}` : offer.issuer"
        />
        <UiFact v-if="offer.isOffer" label="Offers" :text="offer.kinds.map(describeKind).join('; ')" />
      </dl>
      <div class="fields">
        <SelectField v-model="as" label="Apply as" :options="acting.identities.map(({ name }) => name)" />
        <TextField
          v-if="offer.needsPin"
          v-model="pin"
          label="PIN"
          hint="It comes by another channel than the link."
          required
        />
        <SelectField
          v-if="!offer.isOffer && !offer.obstacle"
          v-model="chosen"
          label="Ask for"
          :options="offer.kinds.map((listed) => ({ value: listed.id, label: describeKind(listed) }))"
        />
      </div>
      <UiNotice v-if="offer.obstacle" tone="warn" title="Apply as another identity" :text="offer.obstacle" />
      <template v-else>
        <TextField
          v-if="hasScope"
          v-model="types"
          label="Credential types"
          placeholder="Diploma"
          hint="What it wants to be accredited for. A DID that is not registered yet is onboarded first."
        />
        <FileDrop v-if="kind && !kind.role" v-model:files="present" label="Choose credentials to present" multiple />
        <UiNotice v-if="lacksHosting" title="The issuer fetches your public keys from your own gateway">
          It has to run as this identity, at an address that the issuer can reach. An offer with a PIN needs none.
          <template #actions>
            <UiButton v-if="gateway.data?.running" to="/gateway">Open Gateway</UiButton>
            <UiButton v-else :icon="Play" :action="host"><PlainText :text="`Start it as ${as}`" /></UiButton>
          </template>
        </UiNotice>
      </template>
      <ErrorNote :error="lookUp.error ?? host.error" />
    </template>
  </FormDialog>
</template>
