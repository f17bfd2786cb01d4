<script setup lang="ts">
import { DidText, TimeText } from '@renderer/ui';
import type { NamedDid } from '@shared/chain';

defineProps<{ rows: (NamedDid & { expires?: string; deadline?: string })[] }>();
</script>

<template>
  <p v-for="({ did, name, expires, deadline }, index) in rows" :key="index" class="row">
    <DidText class="grow" :party="{ did, name }" short link />
    <span v-if="deadline ?? expires" class="muted"
      >{{ deadline ? 'accept by' : 'until' }} <TimeText :time="deadline ?? expires" day
    /></span>
  </p>
</template>
