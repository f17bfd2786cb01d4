<script setup lang="ts">
import { useAction, useQuery } from '@renderer/api';
import { useVerifying } from '@renderer/stores/verifying';
import { ActionStatus, QueryView } from '@renderer/ui';

const verifying = useVerifying();
const examples = useQuery('demo.examples', {}, { live: false });
const making = useAction(async (call, id: string) => {
  const { token, audience } = await call('demo.example', { id });
  // Something may have been pasted meanwhile.
  if (!verifying.text && !verifying.batch) verifying.show({ text: token, audience });
});
</script>

<template>
  <QueryView v-slot="{ data }" :query="examples">
    <section v-if="data.length > 0" class="stack">
      <h2>Or try an example</h2>
      <ul class="plain-list" :aria-busy="making.pending">
        <li v-for="example in data" :key="example.id">
          <button type="button" class="surface" @click="making.run(example.id)">
            <strong>{{ example.title }}</strong>
            <span class="muted">{{ example.description }}</span>
          </button>
        </li>
      </ul>
      <ActionStatus :action="making" />
    </section>
  </QueryView>
</template>

<style scoped>
ul {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(min(240px, 100%), 1fr));
  gap: 12px;
}
button {
  display: flex;
  flex-direction: column;
  width: 100%;
  height: 100%;
  padding: 12px 16px;
  text-align: left;
  cursor: pointer;
}
button:hover {
  border-color: var(--accent);
}
[aria-busy='true'] button {
  cursor: progress;
}
</style>
