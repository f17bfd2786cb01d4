<script setup lang="ts">
import { useQuery } from '@renderer/api';
import { AttentionCard, PlainText } from '@renderer/ui';
import { plural } from '@shared/text';
import { computed } from 'vue';
import { statusOf } from '@shared/job-words';

const JOBS_SHOWN = 4;

const unfinished = useQuery('jobs.list', { unfinished: true });
const jobs = computed(() => unfinished.data?.items ?? []);
const stuck = computed(() => jobs.value.filter(({ state }) => state !== 'running'));
const title = computed(() =>
  stuck.value.length > 0
    ? plural(stuck.value.length, 'job needs you', 'jobs need you')
    : plural(jobs.value.length, 'job is running', 'jobs are running'),
);
</script>

<template>
  <AttentionCard v-if="jobs.length > 0" :title :tone="stuck.length > 0 ? 'warn' : 'busy'" to="/activity">
    <p v-for="job in (stuck.length > 0 ? stuck : jobs).slice(0, JOBS_SHOWN)" :key="job.id">
      <RouterLink :to="{ path: '/activity', query: { job: job.id } }"><PlainText :text="job.title" /></RouterLink>
      <span class="muted">
        · {{ statusOf(job).word }}, {{ job.stepsDone }} of {{ plural(job.stepCount, 'step') }} done</span
      >
    </p>
  </AttentionCard>
</template>
