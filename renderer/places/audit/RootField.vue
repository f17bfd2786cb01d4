<script setup lang="ts">
import { useQuery } from '@renderer/api';
import { nameOf } from '@renderer/format/accreditation';
import { useViewpoint } from '@renderer/stores/viewpoint';
import { SelectField } from '@renderer/ui';
import { computed } from 'vue';

const root = defineModel<string>({ required: true });
const viewpoint = useViewpoint();
const roots = useQuery('registry.list', () => ({ ...viewpoint.input, role: 'RootTAO' as const, limit: 1000 }));
const choices = computed(() => {
  const labels = new Map(roots.data?.items.map((node) => [node.did, nameOf(node)]));
  if (root.value && !labels.has(root.value)) labels.set(root.value, nameOf({ did: root.value }));
  return [
    { value: '', label: 'Every chain' },
    ...[...labels].map(([value, name]) => ({ value, label: `The chain of ${name}` })),
  ];
});
</script>

<template>
  <SelectField v-model="root" label="Chain" hide-label :options="choices" />
</template>
