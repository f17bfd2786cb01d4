<script setup lang="ts">
import { nameSourceText } from '@shared/names';
import type { Named } from '@shared/registry';
import { shorten } from '../format/identifiers';
import NameTags from './NameTags.vue';
import PlainText from './PlainText.vue';

/** One line of a list. The DID shows where there is no name, or where the name could mislead. */
defineProps<{ party: Named }>();
</script>

<template>
  <PlainText v-if="party.name" class="name truncate" :text="party.name" :title="nameSourceText(party)" />
  <NameTags :named="party" />
  <PlainText
    v-if="!party.name || party.nameSource === 'registry' || party.nameDoubt"
    class="mono truncate"
    :class="{ muted: party.name, rest: party.name }"
    :text="shorten(party.did)"
  />
</template>

<style scoped>
.name {
  font-weight: 500;
}
.rest {
  flex: 1 1 0;
}
</style>
