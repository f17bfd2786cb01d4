<script setup lang="ts">
import { formatDuration } from '@renderer/format/time';
import { IdText, PlainText, RemoveButton, UiButton, UiCard, UiFact, UiNotice, UiTag } from '@renderer/ui';
import type { KnownService } from '@shared/gateway/service';
import { computed, ref } from 'vue';
import ServiceDialog from './ServiceDialog.vue';
import { conditionsOf, LOGIN_KINDS } from './words';

const props = defineProps<{ known: KnownService; base?: string }>();

const service = computed(() => props.known.service);
const discovery = computed(
  () => props.base && `${props.base}/services/${encodeURIComponent(service.value.id)}/.well-known/openid-configuration`,
);
const isEditing = ref(false);
</script>

<template>
  <UiCard :title="service.id">
    <template v-if="known.source === 'database'" #actions>
      <UiButton compact @click="isEditing = true">Edit</UiButton>
      <RemoveButton
        noun="service"
        :name="service.id"
        :work="(call) => call('gateway.removeService', { id: service.id })"
      >
        Nobody can log in to it any more. Access tokens that were already given last until they expire.
      </RemoveButton>
    </template>
    <p v-if="known.source !== 'database'" class="muted">
      To change it, edit
      {{ known.source === 'file' ? 'server.yaml, then start Trustdesk again' : 'it in the configuration service' }}.
    </p>
    <UiNotice v-for="advice in known.advice" :key="advice" tone="warn" :text="advice" />
    <dl class="facts">
      <UiFact v-if="discovery" label="Discovery"><IdText :value="discovery" what="discovery address" /></UiFact>
      <UiFact label="Redirects" :text="service.redirectUris?.join('\n') || 'None'" multiline />
      <UiFact label="Login">
        {{ LOGIN_KINDS[service.authorizationType] }}{{ service.requirePkce ? ', with PKCE' : '' }}
      </UiFact>
      <UiFact v-if="service.keepPresentationsFor" label="Refusals">
        Their presentations are kept for {{ formatDuration(service.keepPresentationsFor) }}
      </UiFact>
    </dl>
    <div v-for="(scope, name) in service.oidcScopes" :key="name" class="ruled stack tight">
      <div class="row">
        <strong>Scope <PlainText :text="name" /></strong>
        <UiTag v-if="name === service.defaultOidcScope">default</UiTag>
        <UiTag v-if="scope.dcql">DCQL</UiTag>
        <UiTag v-if="scope.presentationDefinition">presentation definition</UiTag>
      </div>
      <div v-for="(accepted, index) in scope.credentials" :key="index">
        <PlainText :text="accepted.type" />
        <ul class="muted">
          <li v-for="condition in conditionsOf(accepted)" :key="condition"><PlainText :text="condition" /></li>
        </ul>
      </div>
    </div>
    <ServiceDialog v-if="isEditing" :service @close="isEditing = false" />
  </UiCard>
</template>
