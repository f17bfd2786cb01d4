<script setup lang="ts" generic="Value extends string">
import { TabsContent, TabsList, TabsRoot, TabsTrigger } from 'reka-ui';
import type { Tone } from '../format/tone';
import PlainText from './PlainText.vue';
import ToneIcon from './ToneIcon.vue';

/** Each tab's content is the slot named by its value. */
defineProps<{
  label: string;
  tabs: readonly { value: Value; label: string; count?: number; tone?: Tone }[];
}>();
const chosen = defineModel<Value>();
</script>

<template>
  <TabsRoot :model-value="chosen || tabs[0]?.value" class="tabs stack" @update:model-value="chosen = $event as Value">
    <TabsList class="list row" :aria-label="label">
      <TabsTrigger v-for="tab in tabs" :key="tab.value" :value="tab.value" class="tab">
        <ToneIcon v-if="tab.tone" :tone="tab.tone" />
        <PlainText :text="tab.label" />
        <span v-if="tab.count !== undefined" class="count">{{ tab.count.toLocaleString('en') }}</span>
      </TabsTrigger>
    </TabsList>
    <TabsContent v-for="tab in tabs" :key="tab.value" :value="tab.value" class="stack panel">
      <slot :name="tab.value" />
    </TabsContent>
  </TabsRoot>
</template>

<style scoped>
.tabs {
  flex: 1 0 auto;
  gap: 16px;
}
.list {
  gap: 0 20px;
  border-bottom: var(--hairline);
}
.tab {
  display: flex;
  align-items: center;
  gap: 6px;
  height: var(--row);
  margin-bottom: -1px;
  padding: 0;
  border: 0;
  background: none;
  color: var(--muted);
  font-weight: 500;
  cursor: pointer;
}
.tab:hover {
  color: var(--text);
}
.tab[aria-selected='true'] {
  padding-top: 2px;
  border-bottom: 2px solid var(--accent);
  color: var(--text);
}
.count {
  padding: 0 6px;
  border-radius: 8px;
  background: var(--hover);
  font-size: 11px;
  line-height: 16px;
}
.panel {
  flex: 1;
}
</style>
