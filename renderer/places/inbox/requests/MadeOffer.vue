<script setup lang="ts">
import { CheckField, CopyButton, IdText, SegmentedControl, TextField, TimeText, UiButton, UiCard } from '@renderer/ui';
import { DIALECT_NAMES, DIALECTS, type Dialect, type OfferLinks } from '@shared/issuance';
import { computed, ref } from 'vue';
import QrImage from './QrImage.vue';

const { made } = defineProps<{ made: OfferLinks }>();
const emit = defineEmits<{ close: [] }>();

const dialect = ref<Dialect>('1.0');
const isByValue = ref(false);
const link = computed(() => made.links[dialect.value][isByValue.value ? 'byValue' : 'byReference']);
const dialects = DIALECTS.map((value) => ({ value, label: DIALECT_NAMES[value] })).reverse();
</script>

<template>
  <UiCard
    title="The offer is ready"
    description="Hand it over now. Its link and its PIN are not stored, and cannot be shown again."
  >
    <template #actions><UiButton @click="emit('close')">Done</UiButton></template>
    <div class="made">
      <QrImage :text="link" label="The link as a QR code" />
      <div class="stack details">
        <div class="row">
          <SegmentedControl v-model="dialect" label="The wallet speaks" :options="dialects" />
          <CheckField v-model="isByValue" label="Put the whole offer in the link" />
        </div>
        <TextField :model-value="link" label="Link" :rows="3" mono readonly />
        <div class="row"><CopyButton :text="link">Copy the link</CopyButton></div>
        <dl class="facts">
          <template v-if="made.pin">
            <dt>PIN</dt>
            <dd class="row">
              <IdText :value="made.pin" what="PIN" />
              <span class="muted">Send it by another channel than the link.</span>
            </dd>
          </template>
          <dt>Lasts until</dt>
          <dd><TimeText :time="made.expiresAt" /></dd>
        </dl>
      </div>
    </div>
  </UiCard>
</template>

<style scoped>
.made {
  display: flex;
  flex-wrap: wrap;
  gap: 20px;
  align-items: start;
}
.details {
  flex: 1 1 320px;
  min-width: 0;
}
</style>
