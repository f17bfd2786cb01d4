<script setup lang="ts">
import { nameOf, stateWording } from '@renderer/format/accreditation';
import { PlainText, ToneIcon } from '@renderer/ui';
import type { TrustNode } from '@shared/registry';
import { computed } from 'vue';
import { BOX, layOut } from './graph';

const MARGIN = 2;

const props = defineProps<{ path: TrustNode[]; children: TrustNode[] }>();
defineEmits<{ select: [attributeId: string] }>();
const graph = computed(() => layOut(props.path, props.children));
</script>

<template>
  <svg
    class="graph"
    :viewBox="`${-graph.width / 2} ${-MARGIN} ${graph.width} ${graph.height + 2 * MARGIN}`"
    :style="{ maxWidth: `${graph.width}px` }"
    role="group"
    aria-label="From the root down to the selection, then those it accredited"
  >
    <path v-for="{ d, isBroken } in graph.edges" :key="d" class="edge" :class="{ broken: isBroken }" :d />
    <foreignObject
      v-for="({ node, more, x, y, width }, index) in graph.boxes"
      :key="index"
      :x
      :y
      :width
      :height="BOX.height"
    >
      <button
        v-if="node"
        type="button"
        class="box"
        :aria-current="node === path.at(-1) || undefined"
        @click="$emit('select', node.attributeId)"
      >
        <PlainText class="name truncate" :text="nameOf(node)" />
        <span class="state row nowrap tight muted">
          <ToneIcon :tone="stateWording(node).tone" />
          <span class="truncate">{{ stateWording(node).word }} · {{ node.role ?? 'No role' }}</span>
        </span>
      </button>
      <div v-else class="box more muted">{{ more?.toLocaleString('en') }} more</div>
    </foreignObject>
  </svg>
</template>

<style scoped>
.graph {
  width: 100%;
  margin: 0 auto;
}
.edge {
  fill: none;
  stroke: var(--border-control);
}
.edge.broken {
  stroke-dasharray: 3 3;
}
.box {
  display: flex;
  flex-direction: column;
  align-items: center;
  justify-content: center;
  width: 100%;
  height: 100%;
  padding: 0 6px;
  border: 1px solid var(--border-control);
  border-radius: var(--radius);
  outline-offset: -2px;
  background: var(--surface);
  line-height: 18px;
}
button.box {
  cursor: pointer;
}
.box[aria-current] {
  border-color: var(--accent);
  background: var(--accent-soft);
}
.more {
  border-style: dashed;
}
.name {
  max-width: 100%;
  font-weight: 500;
}
.state {
  max-width: 100%;
  font-size: 11px;
}
.state svg {
  width: 12px;
  height: 12px;
}
</style>
