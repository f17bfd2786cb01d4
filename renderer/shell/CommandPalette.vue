<script setup lang="ts">
import { Search } from '@lucide/vue';
import { ref, useId, watch } from 'vue';
import { useRouter } from 'vue-router';
import { ErrorNote, ModalLayer, PlainText } from '../ui';
import { usePalette, type PaletteEntry } from './use-palette';

const emit = defineEmits<{ close: [] }>();
const router = useRouter();
const id = useId();

const text = ref('');
const cursor = ref(0);
const { entries, isSearching, search } = usePalette(text);

watch(text, () => (cursor.value = 0));

function move(step: number): void {
  cursor.value = (cursor.value + step + entries.value.length) % entries.value.length || 0;
  document.getElementById(`${id}-${cursor.value}`)?.scrollIntoView({ block: 'nearest' });
}

function choose(entry: PaletteEntry | undefined): void {
  if (!entry) return;
  emit('close');
  void router.push(entry.to);
}
</script>

<template>
  <ModalLayer class="palette" aria-label="Command palette" @dismiss="emit('close')" @click.self="emit('close')">
    <div class="ask row nowrap tight">
      <Search aria-hidden="true" />
      <input
        v-model="text"
        role="combobox"
        aria-label="Find a command, an organisation, a DID or a hash"
        placeholder="Find a command, an organisation, a DID or a hash"
        aria-autocomplete="list"
        :aria-expanded="entries.length > 0"
        :aria-controls="id"
        :aria-activedescendant="entries[cursor] && `${id}-${cursor}`"
        maxlength="500"
        spellcheck="false"
        autocomplete="off"
        @keydown.down.prevent="move(1)"
        @keydown.up.prevent="move(-1)"
        @keydown.enter.prevent="choose(entries[cursor])"
      />
    </div>
    <ul :id :hidden="entries.length === 0" class="plain-list" role="listbox" aria-label="Results">
      <li
        v-for="(entry, index) in entries"
        :id="`${id}-${index}`"
        :key="`${entry.title} ${entry.to}`"
        class="row nowrap"
        role="option"
        :aria-selected="index === cursor"
        @pointermove="cursor = index"
        @click="choose(entry)"
      >
        <component :is="entry.icon" class="muted" aria-hidden="true" />
        <PlainText class="grow truncate" :text="entry.title" />
        <PlainText class="muted small truncate" :text="entry.detail" />
      </li>
    </ul>
    <p v-if="entries.length === 0" class="none muted" role="status">
      {{ isSearching ? 'Searching…' : 'Nothing matches. Organisations are found once they are mirrored.' }}
    </p>
    <ErrorNote :error="search.error" />
    <p class="keys muted small"><kbd>↑</kbd><kbd>↓</kbd> move <kbd>Enter</kbd> open <kbd>Esc</kbd> close</p>
  </ModalLayer>
</template>

<style scoped>
.palette {
  width: 600px;
  margin-top: 12vh;
}
.ask {
  padding: 8px 16px;
  border-bottom: var(--hairline);
  color: var(--muted);
}
.ask input {
  flex: 1;
  border: 0;
  outline: none;
  color: var(--text);
  font-size: 14px;
}
ul {
  max-height: min(368px, 50vh);
  padding: 8px;
  overflow-y: auto;
}
li {
  height: var(--row);
  padding: 0 8px;
  border-radius: var(--radius);
  cursor: pointer;
}
li[aria-selected='true'] {
  outline: 1px solid transparent;
  background: var(--accent-soft);
}
.none {
  padding: 20px 16px;
}
.keys {
  display: flex;
  gap: 6px;
  padding: 8px 16px;
  border-top: var(--hairline);
}
</style>
