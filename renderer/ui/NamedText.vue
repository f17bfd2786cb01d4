<script setup lang="ts">
import { computed } from 'vue';
import { shorten } from '../format/identifiers';
import { useNames } from '../stores/names';
import PlainText from './PlainText.vue';

const EBSI_DID = /(?<![\w/])did:ebsi:z[1-9A-HJ-NP-Za-km-z]+(?![\w#/])/g;

/** A sentence in which each DID that this workspace has named is given that name. A self-declared one is not used. */
const props = defineProps<{
  text: string;
  /** For a passing remark: the name alone, or else the DID shortened. */
  brief?: boolean;
}>();
const names = useNames();

const named = computed(() =>
  props.text.replace(EBSI_DID, (did) => {
    const { name, nameSource } = names.of(did) ?? {};
    if (!name || nameSource === 'registry') return props.brief ? shorten(did) : did;
    return props.brief ? name : `${name} (${shorten(did)})`;
  }),
);
</script>

<template>
  <PlainText :text="named" />
</template>
