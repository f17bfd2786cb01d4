<script setup lang="ts">
import { PlainText, UiButton, UiNotice } from '@renderer/ui';
import type { Report } from '@shared/report';
import { computed } from 'vue';
import { neededHosts } from './reading';

const MOST_AT_ONCE = 10;

const props = defineProps<{ report: Report; offline?: boolean }>();
const hosts = computed(() => neededHosts(props.report).slice(0, MOST_AT_ONCE));
defineEmits<{ allow: [hosts: string[]] }>();
</script>

<template>
  <UiNotice v-if="hosts.length > 0" title="Finishing the check means contacting an outside host">
    <ul class="plain-list mono">
      <li v-for="host in hosts" :key="host"><PlainText :text="host" /></li>
    </ul>
    <p>
      The token chose it. Whoever runs it will see your address, and that someone is checking this token.
      {{ offline ? 'Nothing is contacted while only the mirror is used.' : 'Consent holds for this input only.' }}
    </p>
    <p v-if="report.verdict === 'invalid'">The token is invalid whatever that host answers.</p>
    <template v-if="!offline" #actions>
      <UiButton @click="$emit('allow', hosts)">Allow and verify again</UiButton>
    </template>
  </UiNotice>
</template>
