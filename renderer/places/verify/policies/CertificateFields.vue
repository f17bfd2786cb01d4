<script setup lang="ts">
import { X } from '@lucide/vue';
import { useAction, useQuery } from '@renderer/api';
import {
  ActionStatus,
  CheckField,
  ErrorNote,
  IdText,
  OpenFileButton,
  PlainText,
  TextField,
  TimeText,
  UiButton,
  UiCard,
} from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import { computed } from 'vue';
import type { PolicyDraft } from './draft';

defineProps<{ serviceFault?: string }>();
const policy = defineModel<PolicyDraft>({ required: true });
const pems = computed(() => policy.value.trustAnchors);

const anchors = useQuery('policies.anchors', () => (pems.value.length > 0 ? { pems: [...pems.value] } : undefined));
const add = useAction(async (call, file: FileHandle) => {
  const added = await call('policies.anchors', { file });
  policy.value.trustAnchors = [...new Set([...pems.value, ...added.map(({ pem }) => pem)])];
});
</script>

<template>
  <UiCard title="Certificates" description="Who may vouch for an issuer that is known by its certificate.">
    <template #actions>
      <OpenFileButton label="Add a trust anchor" accept=".pem,.crt,.cer,.der" :action="add" />
    </template>
    <ActionStatus :action="add" />
    <ErrorNote :error="anchors.error" />
    <ul v-if="pems.length > 0 && anchors.data" class="divided" aria-label="Trust anchors">
      <li v-for="{ pem, subject, validUntil, fingerprint } in anchors.data" :key="fingerprint" class="row">
        <div class="stack tight grow">
          <PlainText :text="subject" />
          <span class="row muted small">
            <span>Until <TimeText :time="validUntil" day /></span>
            <IdText :value="fingerprint" what="fingerprint" short />
          </span>
        </div>
        <UiButton
          :icon="X"
          label="Remove the trust anchor"
          variant="quiet"
          @click="policy.trustAnchors = pems.filter((other) => other !== pem)"
        />
      </li>
    </ul>
    <CheckField
      v-model="policy.trustedLists"
      label="Use the trusted lists"
      hint="Each counts for its own kind of credential."
    />
    <TextField
      v-model="policy.validationService"
      label="Validation service"
      placeholder="Optional"
      hint="Its full address. It is sent the whole token of a did:elsi when no anchor fits."
      :error="serviceFault"
    />
  </UiCard>
</template>
