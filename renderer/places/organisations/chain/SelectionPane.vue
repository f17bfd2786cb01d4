<script setup lang="ts">
import { X } from '@lucide/vue';
import { useQuery } from '@renderer/api';
import { faultOf, nameOf, roleOf, scopeOf } from '@renderer/format/accreditation';
import { organisationPath } from '@renderer/format/identifiers';
import { useViewpoint } from '@renderer/stores/viewpoint';
import {
  DidText,
  IdText,
  NamedText,
  PlainText,
  StateBadge,
  TimeText,
  UiButton,
  UiCard,
  UiFact,
  UiNotice,
} from '@renderer/ui';
import { nameSourceText } from '@shared/names';
import type { TrustNode } from '@shared/registry';
import { useTimeout } from '@vueuse/core';
import { computed } from 'vue';
import OrganisationActions from '../organisation/OrganisationActions.vue';
import ChainGraph from './ChainGraph.vue';
import { MOST_CHILDREN } from './graph';

const props = defineProps<{ path: TrustNode[] }>();
defineEmits<{ select: [attributeId: string] }>();

const viewpoint = useViewpoint();
const node = computed(() => props.path.at(-1));
// What may be done is asked of the registry, which must not happen for each row that an arrow key passes.
const hasStayedOpen = useTimeout(200);
const children = useQuery('registry.children', () =>
  node.value?.childCount ? { ...viewpoint.input, parent: node.value.attributeId, limit: MOST_CHILDREN } : undefined,
);
</script>

<template>
  <UiCard role="complementary" aria-label="Selected accreditation">
    <div class="row">
      <h2 class="grow"><PlainText :text="node ? nameOf(node) : 'Not on record'" /></h2>
      <StateBadge v-if="node" :node />
      <UiButton :icon="X" label="Close the details" variant="quiet" compact @click="$emit('select', '')" />
    </div>
    <p v-if="!node" class="muted">This accreditation is not in what you are looking at.</p>
    <template v-else>
      <UiNotice v-if="faultOf(node)" tone="warn"><NamedText :text="faultOf(node) ?? ''" brief /></UiNotice>
      <div class="row no-print">
        <UiButton :to="organisationPath(node.did)">Open the organisation</UiButton>
        <OrganisationActions v-if="hasStayedOpen" :did="node.did" />
      </div>
      <ChainGraph :path :children="children.data?.items ?? []" @select="$emit('select', $event)" />
      <dl class="facts">
        <UiFact v-if="node.nameSource" label="Named as" :text="nameSourceText(node)" />
        <UiFact label="DID"><DidText :party="node.did" bare short /></UiFact>
        <UiFact label="Role">{{ roleOf(node) }}</UiFact>
        <UiFact label="Scope" :text="scopeOf(node) || 'No type is named'" />
        <UiFact label="Expires"><TimeText :time="node.validUntil" /></UiFact>
        <UiFact label="Attribute"><IdText :value="node.attributeId" short what="attribute id" /></UiFact>
      </dl>
    </template>
  </UiCard>
</template>
