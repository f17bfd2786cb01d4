<script setup lang="ts">
import { nameSourceText } from '@shared/names';
import type { Named } from '@shared/registry';
import { computed } from 'vue';
import { organisationPath } from '../format/identifiers';
import { useNames } from '../stores/names';
import IdText from './IdText.vue';
import NameTags from './NameTags.vue';
import PlainText from './PlainText.vue';

const props = defineProps<{
  /** Where it has no name, the one that this workspace knows is looked up. */
  party: Named | string;
  /** Shows the DID alone, where the name is already in sight. */
  bare?: boolean;
  /** One line with a shortened DID, for lists. */
  short?: boolean;
  /** Leads to the organisation's screen. */
  link?: boolean;
}>();

const names = useNames();

const given = computed<Named>(() => (typeof props.party === 'string' ? { did: props.party } : props.party));
const did = computed(() => given.value.did);
const named = computed<Named | undefined>(() => {
  if (props.bare) return undefined;
  const known = names.of(did.value);
  return !given.value.name || given.value.name === known?.name ? known : given.value;
});
const shownName = computed(() => named.value?.name);
const source = computed(() => named.value && nameSourceText(named.value));
const to = computed(() => (props.link && did.value.startsWith('did:ebsi:') ? organisationPath(did.value) : undefined));
</script>

<template>
  <span
    class="did"
    :class="{ short, declared: named?.nameSource === 'registry' || named?.nameSource === 'accreditor' }"
  >
    <span v-if="shownName" class="name" :class="{ truncate: short }" :title="source">
      <RouterLink v-if="to" :to><PlainText :text="shownName" /></RouterLink>
      <PlainText v-else :text="shownName" />
      <PlainText v-if="source && !short" class="muted small source" :text="source" />
    </span>
    <NameTags v-if="named" :named :doubt-only="!short" />
    <IdText :value="did" :short what="DID" :class="{ muted: shownName }" />
    <RouterLink v-if="to && !shownName" :to class="small">Open</RouterLink>
  </span>
</template>

<style scoped>
.did {
  display: inline-flex;
  flex-direction: column;
  min-width: 0;
  max-width: 100%;
}
.did.short {
  flex-direction: row;
  align-items: baseline;
  gap: 8px;
}
.name {
  font-weight: 500;
}
.short .name {
  flex: none;
  max-width: 70%;
}
/* A long name of a stranger's choosing must not push its DID out of sight. */
.short.declared > .name {
  flex: 0 1000 auto;
  min-width: 48px;
}
.name a {
  color: inherit;
  text-decoration-color: var(--border-control);
}
.did:not(.short) > a {
  align-self: flex-start;
  margin-top: 4px;
}
.source {
  margin-left: 8px;
  font-weight: 400;
}
</style>
