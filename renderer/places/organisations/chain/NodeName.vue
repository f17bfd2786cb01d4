<script setup lang="ts">
import { shorten } from '@renderer/format/identifiers';
import { NameTags, PlainText } from '@renderer/ui';
import { nameSourceText } from '@shared/names';
import type { Named } from '@shared/registry';

defineProps<{ node: Named }>();
</script>

<template>
  <PlainText v-if="node.name" class="name truncate" :text="node.name" :title="nameSourceText(node)" />
  <NameTags :named="node" />
  <PlainText class="mono truncate" :class="{ muted: node.name, rest: node.name }" :text="shorten(node.did)" />
</template>

<style scoped>
.name {
  font-weight: 500;
}
.rest {
  flex: 1 1 0;
}
</style>
