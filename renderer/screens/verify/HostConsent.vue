<script setup lang="ts">
import { PlainText, UiButton, UiNotice } from '@renderer/ui';

const MOST_AT_ONCE = 10;

defineProps<{ hosts: string[]; offline?: boolean }>();
defineEmits<{ allow: [hosts: string[]] }>();
</script>

<template>
  <UiNotice v-if="hosts.length > 0" title="Finishing the check means contacting an outside host">
    <ul class="plain-list mono">
      <li v-for="host in hosts.slice(0, MOST_AT_ONCE)" :key="host"><PlainText :text="host" /></li>
    </ul>
    <p>
      The token chose it. Whoever runs it will see your address, and that someone is checking this token.
      {{ offline ? 'Nothing is contacted while only the mirror is used.' : 'Consent holds for this input only.' }}
    </p>
    <template v-if="!offline" #actions>
      <UiButton @click="$emit('allow', hosts.slice(0, MOST_AT_ONCE))">Allow and verify again</UiButton>
    </template>
  </UiNotice>
</template>
