<script setup lang="ts">
import { extensions } from '@renderer/shell/installed';
import { UiPage } from '@renderer/ui';

const cards = extensions.flatMap((extension) => extension.overviewCards ?? []);
</script>

<template>
  <UiPage title="Overview"><component :is="card" v-for="(card, index) in cards" :key="index" /></UiPage>
</template>
