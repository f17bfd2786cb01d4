<script setup lang="ts">
import { NAME_DOUBTS } from '@shared/names';
import type { Named } from '@shared/registry';
import UiTag from './UiTag.vue';

const TAGS = { duplicate: 'duplicate name', 'look-alike': 'look-alike name', 'mixed-alphabets': 'mixed alphabets' };

defineProps<{ named: Named; doubtOnly?: boolean }>();
</script>

<template>
  <UiTag v-if="!doubtOnly && named.nameSource === 'registry'">self-declared</UiTag>
  <UiTag v-if="named.nameDoubt" class="doubt" :title="NAME_DOUBTS[named.nameDoubt]">{{ TAGS[named.nameDoubt] }}</UiTag>
</template>

<style scoped>
.doubt {
  align-self: flex-start;
}
</style>
