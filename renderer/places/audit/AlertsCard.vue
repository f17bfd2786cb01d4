<script setup lang="ts">
import { useQuery } from '@renderer/api';
import { AttentionCard, DidText } from '@renderer/ui';
import { AUDIT_RULES } from '@shared/audit';
import { plural } from '@shared/text';
import MarkRead from './MarkRead.vue';

const alerts = useQuery('audit.alerts', { limit: 5 });
</script>

<template>
  <AttentionCard
    v-if="alerts.data?.total"
    tone="bad"
    :title="plural(alerts.data.total, 'new critical finding')"
    to="/audit"
    action="Audit"
  >
    <p v-for="({ did, rule }, index) in alerts.data.items" :key="index" class="row">
      <DidText class="grow" :party="did" short link />
      <span class="muted">{{ AUDIT_RULES[rule].title }}</span>
    </p>
    <MarkRead what="findings" />
  </AttentionCard>
</template>
