<script setup lang="ts">
import { shorten } from '@renderer/format/identifiers';
import { NAME_SOURCES } from '@renderer/stores/names';
import { PlainText, UiTag } from '@renderer/ui';
import type { Named } from '@shared/registry';

defineProps<{ node: Named }>();
</script>

<template>
  <PlainText
    v-if="node.name"
    class="name truncate"
    :text="node.name"
    :title="node.nameSource && NAME_SOURCES[node.nameSource]"
  />
  <UiTag v-if="node.nameSource === 'registry'">self-declared</UiTag>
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
