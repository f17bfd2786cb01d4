<script setup lang="ts">
import { useAction } from '@renderer/api';
import { useWalletRequest } from '@renderer/stores/wallet-request';
import { ActionStatus, OpenFileButton, PlainText, TextField, UiButton, UiCard, UiTag } from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import { computed } from 'vue';

const request = useWalletRequest();
const isInUse = computed(() => Object.keys(request.input).length > 0);
const isOpenAtFirst = isInUse.value;

const addAnchors = useAction(async (call, file: FileHandle) => {
  const all = [...request.anchors, ...(await call('policies.anchors', { file }))];
  request.anchors = [...new Map(all.map((anchor) => [anchor.fingerprint, anchor])).values()];
});
</script>

<template>
  <details class="no-print" :open="isOpenAtFirst">
    <summary>EU wallets: request, key and trust anchors <UiTag v-if="isInUse">In use</UiTag></summary>
    <UiCard>
      <div class="fields">
        <TextField
          v-model="request.stated.responseUri"
          label="Response address"
          hint="The request’s response_uri, exactly."
        />
        <TextField
          v-model="request.stated.origin"
          label="Origin"
          hint="Instead, if a page asked through the browser."
        />
        <TextField
          v-model="request.stated.keyThumbprint"
          label="Key thumbprint"
          hint="For a response that is already decrypted."
        />
        <TextField
          v-model="request.stated.sessionTranscript"
          label="Session transcript"
          hint="In hex, for an mdoc shown to a reader."
        />
        <TextField
          v-model="request.stated.encryptionInfo"
          label="Encryption info"
          hint="From a request of ISO 18013-7, Annex C."
        />
      </div>
      <div class="row">
        <OpenFileButton label="Choose the decryption key" @file="request.decryptKey = $event" />
        <strong v-if="request.decryptKey"><PlainText :text="request.decryptKey.name" /></strong>
        <span v-else class="muted">The verifier’s private key for that request. It is not kept.</span>
      </div>
      <div class="row">
        <OpenFileButton label="Add a trust anchor" accept=".pem,.crt,.cer,.der" :action="addAnchors" />
        <strong v-for="{ subject, fingerprint } in request.anchors" :key="fingerprint"
          ><PlainText :text="subject"
        /></strong>
        <span v-if="request.anchors.length === 0" class="muted">
          Besides those of the policy and the <RouterLink to="/verify/trusted-lists">trusted lists</RouterLink>.
        </span>
      </div>
      <ActionStatus :action="addAnchors" />
      <div v-if="isInUse" class="row"><UiButton @click="request.clear">Forget these</UiButton></div>
    </UiCard>
  </details>
</template>
