<script setup lang="ts">
import { X } from '@lucide/vue';
import { useAction, useQuery } from '@renderer/api';
import { DidText, ErrorNote, OrganisationField, QueryView, UiButton, UiCard, UiFact } from '@renderer/ui';
import { ref } from 'vue';
import ChangePinsDialog from './ChangePinsDialog.vue';

defineProps<{ fixed: boolean }>();

const pins = useQuery('networks.pins', {});
const isChanging = ref(false);
const typed = ref('');

const pinRoot = useAction(async (call, root: string, pinned: boolean) => {
  await call('networks.pinRoot', { root, pinned });
  if (pinned) typed.value = '';
});
</script>

<template>
  <QueryView v-slot="{ data }" :query="pins">
    <UiCard
      title="Pinned roots"
      :description="
        data.roots.length > 0
          ? 'A chain that ends at any other RootTAO is not trusted.'
          : 'None is pinned, so every RootTAO of the registry is trusted.'
      "
    >
      <ul v-if="data.roots.length > 0" class="divided">
        <li v-for="did in data.roots" :key="did" class="row between">
          <DidText :party="did" link />
          <UiButton :icon="X" :label="`Unpin ${did}`" variant="quiet" @click="pinRoot.run(did, false)" />
        </li>
      </ul>
      <form class="row bottom" @submit.prevent="pinRoot.run(typed, true)">
        <div class="grow"><OrganisationField v-model="typed" label="RootTAO" required /></div>
        <UiButton type="submit" :busy="pinRoot.pending">Pin this root</UiButton>
      </form>
      <ErrorNote :error="pinRoot.error" />
    </UiCard>

    <UiCard
      title="Pinned chain and contracts"
      description="A transaction for any other is refused before it is signed."
    >
      <template v-if="!fixed" #actions>
        <UiButton compact @click="isChanging = true">Change the pins</UiButton>
      </template>
      <dl class="facts">
        <UiFact label="Chain id" :class="{ muted: !data.chainId }">
          {{ data.chainId ?? 'Confirmed at the first write' }}
        </UiFact>
        <UiFact
          v-for="{ registry, address } in data.contracts"
          :key="registry"
          :label="registry"
          :class="address ? 'mono' : 'muted'"
          :text="address ?? 'Confirmed at the first write'"
        />
      </dl>
    </UiCard>
    <ChangePinsDialog v-if="isChanging" :pins="data" @close="isChanging = false" />
  </QueryView>
</template>
