<script setup lang="ts">
import { computed, ref, watch } from 'vue';
import PlainText from './PlainText.vue';

const OPEN_DEPTH = 4;
const MEMBERS_AT_ONCE = 100;
const LONGEST_TEXT = 400;

const props = defineProps<{ value: unknown; name?: string; path: string; depth: number; marked: readonly string[] }>();

const members = computed(() =>
  typeof props.value === 'object' && props.value !== null ? Object.entries(props.value) : [],
);
const literal = computed(() => (members.value.length > 0 ? '' : (JSON.stringify(props.value) ?? '')));
const outline = computed(() =>
  Array.isArray(props.value) ? `[${members.value.length}]` : `{${members.value.length}}`,
);
const isMarked = computed(() => props.marked.includes(props.path));

const holdsMark = () => props.marked.some((path) => path.startsWith(`${props.path}.`));
const isOpen = ref(props.depth < OPEN_DEPTH || holdsMark());
watch(
  () => props.marked,
  () => (isOpen.value ||= holdsMark()),
);
const shownMembers = ref(MEMBERS_AT_ONCE);
const showsAll = ref(false);
</script>

<template>
  <details
    v-if="members.length > 0"
    :open="isOpen"
    :tabindex="isMarked ? -1 : undefined"
    :class="{ marked: isMarked, root: depth === 0 }"
    @toggle="isOpen = ($event.target as HTMLDetailsElement).open"
  >
    <summary :hidden="depth === 0">
      <PlainText class="name" :text="name" /> <span class="muted">{{ outline }}</span>
    </summary>
    <div v-if="isOpen" class="members">
      <JsonNode
        v-for="[key, member] in members.slice(0, shownMembers)"
        :key
        :name="key"
        :value="member"
        :path="path ? `${path}.${key}` : key"
        :depth="depth + 1"
        :marked
      />
      <button v-if="members.length > shownMembers" type="button" class="link" @click="shownMembers += MEMBERS_AT_ONCE">
        Show more
      </button>
    </div>
  </details>
  <div v-else class="leaf" :tabindex="isMarked ? -1 : undefined" :class="{ marked: isMarked }">
    <template v-if="name !== undefined"><PlainText class="name" :text="name" />: </template>
    <PlainText :text="showsAll ? literal : literal.slice(0, LONGEST_TEXT)" />
    <button v-if="!showsAll && literal.length > LONGEST_TEXT" type="button" class="link" @click="showsAll = true">
      Show all
    </button>
  </div>
</template>

<style scoped>
summary,
details[open] > summary {
  margin: 0;
  font-weight: 400;
}
.leaf {
  padding: 2px 0 2px 12px;
  word-break: break-all;
}
details:not(.root) > .members {
  margin-left: 3px;
  padding-left: 12px;
  border-left: var(--hairline);
}
.name {
  color: var(--accent);
}
.marked {
  border-radius: 4px;
  outline: 1px solid var(--warn);
  background: var(--warn-soft);
}
button {
  padding: 2px 8px;
}
</style>
