<script setup lang="ts">
import { call } from '@renderer/api';
import { useEventListener, useThrottleFn } from '@vueuse/core';
import CreateVaultDialog from './CreateVaultDialog.vue';
import PinDialog from './PinDialog.vue';
import UnlockDialog from './UnlockDialog.vue';
import { unlockRequest } from './unlocking';

const DIALOGS = { create: CreateVaultDialog, unlock: UnlockDialog, pin: PinDialog };
const REPORT_EVERY_MS = 20_000;

// The lock is kept by the process that holds the keys, which cannot see the user.
const reportActivity = useThrottleFn(() => call('identities.stillHere', {}).catch(() => undefined), REPORT_EVERY_MS);
useEventListener(['pointerdown', 'keydown', 'wheel'], reportActivity, { passive: true, capture: true });
</script>

<template>
  <component :is="DIALOGS[unlockRequest.kind]" v-if="unlockRequest" @settle="unlockRequest.settle" />
</template>
