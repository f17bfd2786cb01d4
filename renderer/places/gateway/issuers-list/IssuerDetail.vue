<script setup lang="ts">
import { DidText, PlainText, RemoveButton, StatusBadge, TimeText, UiButton, UiCard, UiTag } from '@renderer/ui';
import { describeGrant, validityOf, type ListedIssuer } from '@shared/gateway/listed-issuer';
import { ref } from 'vue';
import { linesFor } from './draft';
import IssuerDialog from './IssuerDialog.vue';

const VALIDITY = {
  current: { tone: 'good', word: 'In force' },
  future: { tone: 'neutral', word: 'Not yet' },
  ended: { tone: 'warn', word: 'Ended' },
} as const;

defineProps<{ issuer: ListedIssuer }>();
const isEditing = ref(false);
</script>

<template>
  <UiCard title="Issuer">
    <template #actions>
      <UiButton compact @click="isEditing = true">Edit</UiButton>
      <RemoveButton
        noun="issuer"
        :name="issuer.did"
        :work="(call) => call('gateway.removeIssuer', { did: issuer.did })"
      >
        Services that trust this list will refuse its credentials. Access tokens that were already given last until they
        expire.
      </RemoveButton>
    </template>
    <div class="divided">
      <div><DidText :party="issuer.did" link /></div>
      <p v-if="issuer.credentials.length === 0" class="muted">It counts as a participant, and may issue nothing.</p>
      <div v-for="(permission, index) in issuer.credentials" :key="index" class="stack tight">
        <div class="row between">
          <strong><PlainText :text="permission.credentialsType" /></strong>
          <StatusBadge v-bind="VALIDITY[validityOf(permission, new Date())]" />
        </div>
        <div v-if="permission.scope" class="row between">
          <p class="muted">Granted by <PlainText class="mono" :text="describeGrant(permission)" /></p>
          <RemoveButton
            noun="grant"
            label="Remove the grant"
            :name="describeGrant(permission)"
            :work="
              (call) =>
                call('gateway.removeGrant', {
                  did: issuer.did,
                  scope: permission.scope!,
                  scopeType: permission.scopeType,
                })
            "
          >
            The issuer loses every permission that this scope granted, and keeps the others.
          </RemoveButton>
        </div>
        <p v-if="permission.validFor?.from" class="muted">From <TimeText :time="permission.validFor.from" /></p>
        <p v-if="permission.validFor?.to" class="muted">Until <TimeText :time="permission.validFor.to" /></p>
        <p v-if="permission.claims.length === 0" class="muted">With any claims.</p>
        <p v-for="({ name, path, allowedValues }, position) in permission.claims" :key="position" class="row">
          <PlainText class="mono" :text="path ?? name" />
          <span class="muted">{{ allowedValues.length > 0 ? 'may be' : 'must be absent' }}</span>
          <UiTag v-for="line in linesFor(allowedValues)" :key="line"><PlainText :text="line" /></UiTag>
        </p>
      </div>
    </div>
    <IssuerDialog v-if="isEditing" :issuer @close="isEditing = false" />
  </UiCard>
</template>
