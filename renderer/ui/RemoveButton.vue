<script setup lang="ts">
import type { Caller } from '../api';
import { toast } from '../stores/notices';
import ConfirmButton from './ConfirmButton.vue';
import PlainText from './PlainText.vue';

/** Removes something from this workspace or its gateway, once the user has read the effect, which is the slot. */
const props = defineProps<{ noun: string; name: string; label?: string; work: (call: Caller) => Promise<unknown> }>();
const remove = (call: Caller) => props.work(call).then(() => toast(`Removed the ${props.noun}`));
</script>

<template>
  <ConfirmButton
    :label="label ?? 'Remove'"
    :title="`Remove this ${noun}?`"
    :submit="`Remove the ${noun}`"
    :work="remove"
    compact
  >
    <strong><PlainText :text="name" /></strong>
    <p><slot /></p>
  </ConfirmButton>
</template>
