<script setup lang="ts">
import { IdText, PlainText, RemoveButton, UiButton, UiCard, UiNotice, UiTag } from '@renderer/ui';
import type { KnownService } from '@shared/gateway/service';
import { computed, ref } from 'vue';
import ServiceDialog from './ServiceDialog.vue';
import { conditionsOf, durationOf, LOGIN_KINDS } from './words';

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
    <div class="stack">
      <p v-if="known.source !== 'database'" class="muted">
        To change it, edit
        {{ known.source === 'file' ? 'server.yaml, then start Trustdesk again' : 'it in the configuration service' }}.
      </p>
      <UiNotice v-for="advice in known.advice" :key="advice" tone="warn"><PlainText :text="advice" /></UiNotice>
      <dl class="facts">
        <template v-if="discovery">
          <dt>Discovery</dt>
          <dd><IdText :value="discovery" what="discovery address" /></dd>
        </template>
        <dt>Redirects</dt>
        <dd><PlainText :text="service.redirectUris?.join('\n') || 'None'" multiline /></dd>
        <dt>Login</dt>
        <dd>{{ LOGIN_KINDS[service.authorizationType] }}{{ service.requirePkce ? ', with PKCE' : '' }}</dd>
        <template v-if="service.keepPresentationsFor">
          <dt>Refusals</dt>
          <dd>Their presentations are kept for {{ durationOf(service.keepPresentationsFor) }}</dd>
        </template>
      </dl>
      <div v-for="(scope, name) in service.oidcScopes" :key="name" class="scope stack tight">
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
    </div>
    <ServiceDialog v-if="isEditing" :service @close="isEditing = false" />
  </UiCard>
</template>

<style scoped>
.scope {
  padding-top: 12px;
  border-top: var(--hairline);
}
ul {
  padding-left: 20px;
}
</style>
