<script setup lang="ts">
import { RefreshCw } from '@lucide/vue';
import { StatusBadge, TimeText, UiButton } from '@renderer/ui';
import type { Identity, IdentityKey } from '@shared/identity';
import { computed } from 'vue';
import { ROLES, STORAGE } from './words';

const props = defineProps<{ identity: Identity; mayRotate: boolean }>();
defineEmits<{ rotate: [key: IdentityKey] }>();

const rank = ({ state, role }: IdentityKey) => Number(state === 'retired') * 10 + Object.keys(ROLES).indexOf(role);
const keys = computed(() => props.identity.keys.toSorted((a, b) => rank(a) - rank(b)));
</script>

<template>
  <ul class="divided ruled" aria-label="Keys in this workspace">
    <li v-for="key in keys" :key="key.id" class="row between" :class="{ muted: key.state === 'retired' }">
      <div class="stack tight">
        <p>
          <strong>{{ ROLES[key.role].title }} key</strong>
          <span v-if="key.state === 'retired'"> · retired <TimeText :time="key.retiredAt" day /></span>
          <span v-else class="muted">
            · {{ ROLES[key.role].use }} · {{ key.role === 'encryption' ? 'P-256' : key.algorithm }}</span
          >
        </p>
        <p class="mono small">{{ key.fingerprint }}</p>
      </div>
      <div v-if="key.state !== 'retired'" class="row">
        <StatusBadge v-if="key.state === 'pending'" tone="info" word="Not in use yet" />
        <StatusBadge v-bind="STORAGE[key.storage]" />
        <UiButton
          v-if="mayRotate && key.state === 'active'"
          :icon="RefreshCw"
          :label="`Rotate the ${key.role} key`"
          compact
          @click="$emit('rotate', key)"
        >
          Rotate
        </UiButton>
      </div>
    </li>
  </ul>
</template>
