<script setup lang="ts">
import { useAction, useQuery } from '@renderer/api';
import { useActing } from '@renderer/stores/acting';
import { AttentionCard, ErrorNote, PlainText, UiButton } from '@renderer/ui';
import { plural } from '@shared/text';
import { computed } from 'vue';

/** Each network has its own identities, so after a restore they can seem lost. */
const acting = useActing();
const hasOwn = computed(() => acting.identities.some(({ origin }) => origin !== 'demo'));
const networks = useQuery('networks.list', () => (acting.ready && !hasOwn.value ? {} : undefined));
const others = computed(() => networks.data?.filter(({ inUse, identities }) => !inUse && identities > 0));
const select = useAction((call, network: string) => call('networks.select', { network }));
</script>

<template>
  <AttentionCard
    v-for="{ name, identities } in others"
    :key="name"
    tone="info"
    :title="`You have ${plural(identities, 'identity', 'identities')} on another network`"
  >
    <UiButton :busy="select.pending" @click="select.run(name)"><PlainText :text="`Switch to ${name}`" /></UiButton>
    <ErrorNote :error="select.error" />
  </AttentionCard>
</template>
