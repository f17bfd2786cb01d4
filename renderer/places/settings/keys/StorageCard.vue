<script setup lang="ts">
import { useAction, useQuery } from '@renderer/api';
import { useActing } from '@renderer/stores/acting';
import { ActionStatus, PlainText, QueryView, SelectField, StatusBadge, UiButton, UiCard, UiFact } from '@renderer/ui';
import { plural } from '@shared/text';
import { computed } from 'vue';
import { askToOpenKeys } from './unlocking';

const KEYCHAIN = { available: 'Available', unavailable: 'Not available', off: 'Turned off' };
const VAULT = { absent: 'None', locked: 'Locked', unlocked: 'Unlocked' };
const PLACES = {
  keychain: 'The keychain',
  vault: 'The vault',
  unprotected: 'A plain file, on the sandbox only',
  none: 'A vault, once made',
};

defineEmits<{ changePassphrase: [] }>();
const status = useQuery('identities.status', {});
const setIdle = useAction((call, minutes: number) => call('identities.setIdle', { minutes }));
const acting = useActing();
const hasTokenKeys = computed(() => acting.identities.some(({ keys }) => keys.some(({ token }) => token)));

const idleChoices = computed(() =>
  [...new Set([1, 5, 15, 60, status.data?.idleMinutes ?? 0, 0])].map((value) => ({
    value,
    label: value === 0 ? 'Never' : `After ${plural(value, 'minute')}`,
  })),
);
</script>

<template>
  <UiCard title="Storage">
    <QueryView v-slot="{ data }" :query="status">
      <dl class="facts">
        <UiFact label="Keychain">
          <StatusBadge :tone="data.keychain === 'available' ? 'good' : 'neutral'" :word="KEYCHAIN[data.keychain]" />
        </UiFact>
        <UiFact label="Vault">{{ VAULT[data.vault] }}</UiFact>
        <UiFact label="New keys">{{ PLACES[data.newKeysGoTo] }}</UiFact>
      </dl>
      <p v-if="data.keychainProblem" class="muted small"><PlainText :text="data.keychainProblem" /></p>
      <template v-if="data.vault !== 'absent' || data.keychain === 'available' || hasTokenKeys">
        <SelectField
          label="Lock when idle"
          :model-value="data.idleMinutes"
          :options="idleChoices"
          @update:model-value="setIdle.run($event ?? 0)"
        />
        <ActionStatus :action="setIdle" />
      </template>
      <div v-if="data.vault === 'absent'"><UiButton @click="askToOpenKeys('create')">Make a vault</UiButton></div>
      <div v-else><UiButton @click="$emit('changePassphrase')">Change the passphrase</UiButton></div>
    </QueryView>
  </UiCard>
</template>
