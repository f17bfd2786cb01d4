<script setup lang="ts">
import { DidText, PlainText, StatusBadge, TimeText, UiButton, UiCard, UiTag } from '@renderer/ui';
import { describeGrant, validityOf, type Grant, type ListedIssuer } from '@shared/gateway/listed-issuer';
import { lineOf } from './draft';

const VALIDITY = {
  current: { tone: 'good', word: 'In force' },
  future: { tone: 'neutral', word: 'Not yet' },
  ended: { tone: 'warn', word: 'Ended' },
} as const;

defineProps<{ issuer: ListedIssuer }>();
const emit = defineEmits<{ edit: []; remove: []; removeGrant: [grant: Grant] }>();
</script>

<template>
  <UiCard title="Issuer">
    <template #actions>
      <UiButton compact @click="emit('edit')">Edit</UiButton>
      <UiButton compact @click="emit('remove')">Remove</UiButton>
    </template>
    <div class="divided">
      <div><DidText :did="issuer.did" link /></div>
      <p v-if="issuer.credentials.length === 0" class="muted">It counts as a participant, and may issue nothing.</p>
      <div v-for="(permission, index) in issuer.credentials" :key="index" class="stack tight">
        <div class="row between">
          <strong><PlainText :text="permission.credentialsType" /></strong>
          <StatusBadge :tone="VALIDITY[validityOf(permission, new Date())].tone">
            {{ VALIDITY[validityOf(permission, new Date())].word }}
          </StatusBadge>
        </div>
        <div v-if="permission.scope" class="row between">
          <p class="muted">Granted by <PlainText class="mono" :text="describeGrant(permission)" /></p>
          <UiButton compact @click="emit('removeGrant', { scope: permission.scope, scopeType: permission.scopeType })"
            >Remove the grant</UiButton
          >
        </div>
        <p v-if="permission.validFor?.from" class="muted">From <TimeText :time="permission.validFor.from" /></p>
        <p v-if="permission.validFor?.to" class="muted">Until <TimeText :time="permission.validFor.to" /></p>
        <p v-if="permission.claims.length === 0" class="muted">With any claims.</p>
        <p v-for="({ name, path, allowedValues }, position) in permission.claims" :key="position" class="row">
          <PlainText class="mono" :text="path ?? name" />
          <span class="muted">{{ allowedValues.length > 0 ? 'may be' : 'must be absent' }}</span>
          <UiTag v-for="(value, place) in allowedValues" :key="place"><PlainText :text="lineOf(value)" /></UiTag>
        </p>
      </div>
    </div>
  </UiCard>
</template>
