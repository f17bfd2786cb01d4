<script setup lang="ts">
import { Trash2 } from '@lucide/vue';
import { UiButton } from '@renderer/ui';

defineProps<{ title: string; removable?: boolean }>();
const emit = defineEmits<{ remove: [] }>();
</script>

<template>
  <div class="boxed stack" role="group" :aria-label="title">
    <div class="row between">
      <strong>{{ title }}</strong>
      <UiButton
        v-if="removable"
        :icon="Trash2"
        :label="`Remove ${title.toLowerCase()}`"
        variant="quiet"
        compact
        @click="emit('remove')"
      />
    </div>
    <slot />
  </div>
</template>
