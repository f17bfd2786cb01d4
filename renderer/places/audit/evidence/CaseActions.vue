<script setup lang="ts">
import { useQuery } from '@renderer/api';
import { useActing } from '@renderer/stores/acting';
import { UiButton } from '@renderer/ui';
import { plural } from '@shared/text';
import { computed, ref } from 'vue';
import { useRouter } from 'vue-router';
import OpenCaseDialog from './OpenCaseDialog.vue';

const { did } = defineProps<{ did: string }>();
const acting = useActing();
const router = useRouter();
const organisation = useQuery('registry.organisation', () => ({ did }));
const cases = useQuery('cases.list', { offline: true });
const count = computed(() => cases.data?.items.filter(({ about }) => about?.did === did).length ?? 0);
const accreditations = computed(() => organisation.data?.accreditations ?? []);
const isOpening = ref(false);

function close(opened?: string): void {
  isOpening.value = false;
  if (opened) void router.push({ path: '/audit/cases', query: { case: opened } });
}
</script>

<template>
  <UiButton v-if="count > 0" variant="quiet" :to="{ path: '/audit/cases', query: { q: did } }">
    {{ plural(count, 'case file') }}
  </UiButton>
  <UiButton v-if="accreditations.length > 0 && acting.identity?.method === 'ebsi'" @click="isOpening = true">
    Open a case file…
  </UiButton>
  <OpenCaseDialog v-if="isOpening" :accreditations @close="close" />
</template>
