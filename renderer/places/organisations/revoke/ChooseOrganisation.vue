<script setup lang="ts">
import { ShieldOff } from '@lucide/vue';
import { useQuery } from '@renderer/api';
import { DidText, EmptyState, NoIdentity, PlainText, QueryView, TextField, UiButton, UiCard } from '@renderer/ui';
import { nameOf } from '@shared/chain-words';
import { ref } from 'vue';

const props = defineProps<{ as?: string }>();
const emit = defineEmits<{ choose: [did: string] }>();

const search = ref('');
const granted = useQuery(
  'chain.granted',
  () => (props.as ? { as: props.as, search: search.value.slice(0, 200) } : undefined),
  { keepPrevious: true },
);

/** A local name is not an identity's, so it is looked up among those that are listed. */
function chooseTyped(): void {
  const typed = search.value.trim();
  const [match, another] = granted.data?.filter(({ name }) => name?.toLowerCase() === typed.toLowerCase()) ?? [];
  emit('choose', match && !another ? match.did : typed);
}
</script>

<template>
  <NoIdentity v-if="!as" to="revoke" />
  <template v-else>
    <form class="row bottom find" @submit.prevent="chooseTyped">
      <TextField
        v-model="search"
        class="grow"
        label="Organisation"
        placeholder="A name or a DID"
        data-filter
        required
      />
      <UiButton type="submit">Show the impact</UiButton>
    </form>
    <QueryView v-slot="{ data }" :query="granted">
      <UiCard
        v-if="data.length > 0"
        :title="`Accredited by ${as}`"
        description="Up to 50 are listed. A RootTAO may also revoke any that is further down its chain."
      >
        <ul class="divided">
          <li v-for="organisation in data" :key="organisation.did" class="row between">
            <DidText class="grow" :did="organisation.did" :name="organisation.name" short link />
            <UiButton compact :aria-label="`Revoke ${nameOf(organisation)}…`" @click="emit('choose', organisation.did)"
              >Revoke…</UiButton
            >
          </li>
        </ul>
      </UiCard>
      <p v-else-if="search" class="muted">
        <PlainText :text="`The mirror has none like that which ${as} accredited.`" />
      </p>
      <EmptyState v-else title="Nothing that we may revoke" :icon="ShieldOff">
        <PlainText :text="`The mirror holds no accreditation that ${as} granted. Act as another identity, or sync.`" />
      </EmptyState>
    </QueryView>
  </template>
</template>

<style scoped>
.find {
  max-width: 640px;
}
</style>
