<script setup lang="ts">
import { X } from '@lucide/vue';
import { useQuery } from '@renderer/api';
import { organisationPath } from '@renderer/format/identifiers';
import { faultOf, nameOf, roleOf, scopeOf } from '@renderer/format/accreditation';
import { nameSourceText } from '@shared/names';
import { revealInvisible } from '@shared/text';
import { useViewpoint } from '@renderer/stores/viewpoint';
import { DidText, IdText, PlainText, StateBadge, TimeText, UiButton, UiNotice } from '@renderer/ui';
import type { TrustNode } from '@shared/registry';
import { computed } from 'vue';
import ChainGraph from './ChainGraph.vue';
import { MOST_CHILDREN } from './graph';

const props = defineProps<{ path: TrustNode[] }>();
defineEmits<{ select: [attributeId: string] }>();

const viewpoint = useViewpoint();
const node = computed(() => props.path.at(-1));
const children = useQuery('registry.children', () =>
  node.value?.childCount ? { ...viewpoint.input, parent: node.value.attributeId, limit: MOST_CHILDREN } : undefined,
);
</script>

<template>
  <aside aria-label="Selected accreditation">
    <div class="stack inside">
      <div class="row">
        <h2 class="grow"><PlainText :text="node ? nameOf(node) : 'Not on record'" /></h2>
        <StateBadge v-if="node" :node />
        <UiButton :icon="X" label="Close the details" variant="quiet" compact @click="$emit('select', '')" />
      </div>
      <p v-if="!node" class="muted">This accreditation is not in what you are looking at.</p>
      <template v-else>
        <UiNotice v-if="faultOf(node)" tone="warn"><PlainText :text="faultOf(node) ?? ''" /></UiNotice>
        <ChainGraph :path :children="children.data?.items ?? []" @select="$emit('select', $event)" />
        <dl class="facts">
          <template v-if="node.nameSource">
            <dt>Named as</dt>
            <dd>{{ revealInvisible(nameSourceText(node) ?? '') }}</dd>
          </template>
          <dt>DID</dt>
          <dd><DidText :did="node.did" bare short /></dd>
          <dt>Role</dt>
          <dd>{{ roleOf(node) }}</dd>
          <dt>Scope</dt>
          <dd><PlainText :text="scopeOf(node) || 'No type is named'" /></dd>
          <dt>Expires</dt>
          <dd><TimeText :time="node.validUntil" /></dd>
          <dt>Attribute</dt>
          <dd><IdText :value="node.attributeId" short what="attribute id" /></dd>
        </dl>
        <UiButton :to="organisationPath(node.did)">Open the organisation</UiButton>
      </template>
    </div>
  </aside>
</template>

<style scoped>
aside {
  position: relative;
  flex: none;
  width: clamp(336px, 36%, 440px);
  border: var(--hairline);
  border-radius: 8px;
  background: var(--surface);
}
.inside {
  position: absolute;
  inset: 0;
  padding: 16px;
  overflow-y: auto;
}
.inside > * {
  flex: none;
}
@container page (width < 760px) {
  aside {
    width: auto;
  }
  .inside {
    position: static;
  }
}
</style>
