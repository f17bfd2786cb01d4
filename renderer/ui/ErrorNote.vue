<script setup lang="ts">
import { inConsole, placeNamedIn } from '@shared/console-words';
import type { ErrorBody, ErrorCode } from '@shared/errors/index';
import { computed } from 'vue';
import CopyButton from './CopyButton.vue';
import PlainText from './PlainText.vue';
import UiButton from './UiButton.vue';
import UiNotice from './UiNotice.vue';

/** Being offline is a state to work in, and no fault. */
const OFFLINE: ErrorCode[] = ['NETWORK_UNAVAILABLE', 'SYNC_INCOMPLETE'];

const props = defineProps<{ error: ErrorBody | undefined; retry?: () => unknown }>();
const place = computed(() => placeNamedIn(props.error?.remedy ?? ''));
</script>

<template>
  <UiNotice
    v-if="error"
    :tone="OFFLINE.includes(error.code) ? 'neutral' : 'bad'"
    :title="inConsole(error.message)"
    role="alert"
  >
    <p>
      <PlainText :text="inConsole(error.remedy)" />{{ ' ' }}
      <RouterLink v-if="place && place !== $route.meta.place?.title" :to="`/${place.toLowerCase()}`"
        >Open {{ place }}</RouterLink
      >
    </p>
    <p class="row tight muted">
      <code>{{ error.code }}</code>
      <CopyButton :text="`${error.code}: ${error.message}`" label="Copy the error" />
    </p>
    <template v-if="retry" #actions><UiButton compact @click="retry()">Try again</UiButton></template>
  </UiNotice>
</template>
