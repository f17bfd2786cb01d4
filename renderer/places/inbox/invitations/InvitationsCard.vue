<script setup lang="ts">
import { call, useQuery } from '@renderer/api';
import { AttentionCard, PlainText } from '@renderer/ui';
import { plural } from '@shared/text';
import { computed } from 'vue';

const LOOKED_AT = 100;
const SHOWN = 4;

const query = useQuery('chain.invitations', { refresh: false, limit: LOOKED_AT });
// What was last seen shows at once. The Inbox explains a registry that does not answer.
void call('chain.invitations', { limit: LOOKED_AT }).catch(() => undefined);

const waiting = computed(() => query.data?.items.filter(({ turn }) => turn !== 'nobody') ?? []);
const ours = computed(() => waiting.value.filter(({ turn }) => turn === 'ours'));
const shown = computed(() => (ours.value.length > 0 ? ours.value : waiting.value));
const tone = computed(() => {
  if (ours.value.some(({ keyCheck }) => keyCheck === 'mismatch')) return 'bad';
  return ours.value.length > 0 ? 'warn' : 'info';
});
const title = computed(() => {
  const count = plural(shown.value.length, 'invitation waits', 'invitations wait');
  return `${waiting.value.length === LOOKED_AT ? 'At least ' : ''}${count} ${ours.value.length > 0 ? 'for you' : 'to be accepted'}`;
});
</script>

<template>
  <AttentionCard v-if="shown[0]" :title :tone :to="{ path: '/inbox', query: { id: shown[0].id } }" action="Follow">
    <p v-for="{ id, next } in shown.slice(0, SHOWN)" :key="id" class="muted"><PlainText :text="next" /></p>
  </AttentionCard>
</template>
