<script setup lang="ts">
import { Plus, Waypoints } from '@lucide/vue';
import { useQuery, useRouteText } from '@renderer/api';
import { useActing } from '@renderer/stores/acting';
import {
  DidText,
  EmptyState,
  ErrorNote,
  NoIdentity,
  QueryView,
  UiButton,
  UiCard,
  UiNotice,
  UiPage,
} from '@renderer/ui';
import type { Proxy } from '@shared/api/proxies';
import { computed, ref, watch } from 'vue';
import ProxyCard from './ProxyCard.vue';
import ProxyDialog from './ProxyDialog.vue';
import StatusListRow from './StatusListRow.vue';

const acting = useActing();
const linked = useRouteText('as');
// A link may name the issuer, until the user acts as another.
const issuer = computed(() => acting.identities.find(({ did }) => did === linked.value) ?? acting.identity);
watch(
  () => acting.name,
  (_name, before) => before && linked.value && (linked.value = ''),
);

const input = () => issuer.value && { as: issuer.value.did };
const proxies = useQuery('proxies.list', input);
const lists = useQuery('credentials.statusLists', input);
const listsOf = ({ proxyId }: Proxy) => lists.data?.filter((list) => list.proxyId === proxyId) ?? [];
const withoutProxy = computed(
  () => lists.data?.filter((list) => !proxies.data?.items.some(({ proxyId }) => proxyId === list.proxyId)) ?? [],
);

const editing = ref<{ proxy?: Proxy; prefix?: string }>();
</script>

<template>
  <UiPage
    title="Proxies"
    description="Where verifiers get the lists that say which of an issuer’s credentials are revoked."
  >
    <template v-if="issuer?.method === 'ebsi'" #actions>
      <UiButton variant="primary" :icon="Plus" @click="editing = {}">Add a proxy</UiButton>
    </template>
    <NoIdentity v-if="acting.ready && !issuer" to="add a proxy" />
    <EmptyState
      v-else-if="acting.ready && issuer?.method !== 'ebsi'"
      title="Only an organisation can have a proxy"
      :icon="Waypoints"
    >
      Act as an accredited issuer.
    </EmptyState>
    <template v-else-if="issuer">
      <p class="row"><span class="muted">Issuer</span><DidText :party="issuer" short link /></p>
      <ErrorNote :error="lists.error" :retry="lists.reload" />
      <QueryView v-slot="{ data }" :query="proxies">
        <UiNotice v-if="data.offline" tone="neutral" title="The registry did not answer">
          These are the last results.
        </UiNotice>
        <ProxyCard
          v-for="proxy in data.items"
          :key="proxy.proxyId"
          :issuer="issuer.did"
          :proxy
          :lists="listsOf(proxy)"
          @edit="editing = { proxy }"
        />
        <UiCard
          v-if="withoutProxy.length > 0"
          title="Status lists without a proxy"
          description="Host the files, then register their address."
        >
          <ul class="divided">
            <StatusListRow v-for="list in withoutProxy" :key="list.id" :list unreachable>
              <UiButton compact @click="editing = { prefix: list.prefix }">Register its proxy</UiButton>
            </StatusListRow>
          </ul>
        </UiCard>
        <EmptyState
          v-else-if="data.items.length === 0 && !data.offline"
          :title="`${issuer.name} has no proxy`"
          :icon="Waypoints"
        >
          The registry fetches an issuer’s status lists on a verifier’s behalf, so the issuer does not learn who checks
          whom. A proxy tells it the address.
          {{
            data.sandboxPrefix
              ? 'On the sandbox, the first credential sets one up by itself.'
              : 'Without one, credentials cannot be revoked.'
          }}
        </EmptyState>
        <ProxyDialog
          v-if="editing"
          :issuer="issuer.did"
          v-bind="editing"
          :sandbox-prefix="data.sandboxPrefix"
          :lists="lists.data ?? []"
          @close="editing = undefined"
        />
      </QueryView>
    </template>
  </UiPage>
</template>
