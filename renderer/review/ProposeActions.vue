<script setup lang="ts">
import { Send } from '@lucide/vue';
import type { Review } from '@shared/review';
import { plural } from '@shared/text';
import { DAY_SECONDS } from '@shared/time';
import { ref } from 'vue';
import { useRouter } from 'vue-router';
import { useAction } from '../api';
import { toast } from '../stores/notices';
import { ActionStatus, PlainText, SelectField, UiButton, UiNotice } from '../ui';
import { usePeople } from './use-people';

const LIFETIMES = [1, 7, 30, 91].map((days) => ({ value: days * DAY_SECONDS, label: plural(days, 'day') }));

const { review } = defineProps<{ review: Review }>();
const emit = defineEmits<{ close: [] }>();
const router = useRouter();
const { people, person } = usePeople(() => review.approvals?.flatMap(({ members }) => members) ?? []);

const seconds = ref(7 * DAY_SECONDS);

const propose = useAction(async (call) => {
  const { digest } = await call('approvals.propose', { reviewId: review.id, by: person.value, seconds: seconds.value });
  toast(`Proposed: ${review.title}`);
  emit('close');
  await router.push({ path: '/inbox', query: { id: digest } });
});
</script>

<template>
  <div class="whole-line stack">
    <UiNotice v-for="team in review.approvals" :key="team.did">
      <PlainText :text="`This needs ${plural(team.required, 'approval')} from the team of ${team.name}.`" />
      {{ people.length > 0 ? 'Proposing it counts as one.' : "This workspace has no member's key to propose it with." }}
    </UiNotice>
    <SelectField
      v-if="people.length > 1"
      v-model="person"
      class="narrow"
      label="Proposed by"
      :options="people.map(({ name }) => name)"
    />
    <SelectField v-if="person" v-model="seconds" class="narrow" label="It lasts" :options="LIFETIMES" />
    <ActionStatus :action="propose" />
  </div>
  <span class="muted grow">Nothing has been signed yet.</span>
  <UiButton @click="emit('close')">Cancel</UiButton>
  <UiButton v-if="person" variant="primary" :icon="Send" :action="propose">
    <PlainText :text="`Propose as ${person}`" />
  </UiButton>
</template>
