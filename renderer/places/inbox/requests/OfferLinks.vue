<script setup lang="ts">
import { useQuery } from '@renderer/api';
import { CheckField, CopyButton, IdText, SegmentedControl, TextField } from '@renderer/ui';
import { DIALECT_NAMES, DIALECTS, type Dialect } from '@shared/issuance';
import { renderSVG } from 'uqr';
import { computed, ref } from 'vue';

const { id } = defineProps<{ id: string }>();
const made = useQuery('issuance.links', { id }, { live: false });

const dialects = DIALECTS.map((value) => ({ value, label: DIALECT_NAMES[value] })).reverse();
const dialect = ref<Dialect>('1.0');
const isByValue = ref(false);
const link = computed(() => made.data?.links[dialect.value][isByValue.value ? 'byValue' : 'byReference']);
// An image keeps its black on white in the dark theme and in forced colours, which a camera needs.
const image = computed(() => `data:image/svg+xml,${encodeURIComponent(renderSVG(link.value ?? '', { border: 4 }))}`);
</script>

<template>
  <p v-if="made.error" class="muted">
    Its link and PIN were shown only until Trustdesk closed. If they are lost, withdraw it and make a new one.
  </p>
  <template v-else-if="link">
    <p>Hand it over now. Its link and its PIN are kept only until Trustdesk closes.</p>
    <p v-if="made.data?.pin" class="row">
      <strong>PIN</strong><IdText :value="made.data.pin" what="PIN" />
      <span class="muted">Send it apart from the link.</span>
    </p>
    <img :src="image" alt="The link as a QR code" width="220" height="220" />
    <div class="row between">
      <SegmentedControl v-model="dialect" label="The wallet speaks" :options="dialects" />
      <CopyButton :text="link">Copy the link</CopyButton>
    </div>
    <CheckField v-model="isByValue" label="Put the whole offer in the link" />
    <TextField :model-value="link" label="Link" mono readonly />
  </template>
</template>
