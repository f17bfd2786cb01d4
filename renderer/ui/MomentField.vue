<script setup lang="ts">
import { ref, watch } from 'vue';
import TextField from './TextField.vue';

const { isStart } = defineProps<{
  legend?: string;
  /** What an empty date stands for. */
  empty: string;
  /** A day without a time means its start, and not its end. */
  isStart?: boolean;
}>();
/** An ISO time, or empty. */
const moment = defineModel<string>({ required: true });
const wholeDay = isStart ? '00:00:00' : '23:59:59';
const [day, time] = [ref(''), ref('')];
const typed = (): string => (day.value ? `${day.value}T${`${time.value || wholeDay}:00`.slice(0, 8)}.000Z` : '');

watch(
  moment,
  () => {
    if (moment.value === typed()) return;
    day.value = moment.value.slice(0, 10);
    time.value = moment.value.slice(11, 19).replace(wholeDay, '');
  },
  { immediate: true },
);
watch([day, time], (_now, [, timeBefore]) => {
  // A time alone is today's, and a date that is emptied takes its time with it.
  if (!day.value && time.value !== timeBefore && time.value) day.value = new Date().toISOString().slice(0, 10);
  if (!day.value) time.value = '';
  moment.value = typed();
});
</script>

<template>
  <component :is="legend ? 'fieldset' : 'div'">
    <legend v-if="legend">{{ legend }}</legend>
    <div class="fields">
      <TextField v-model="day" label="Date" type="date" min="1970-01-01" max="9999-12-31" :hint="`Empty: ${empty}.`" />
      <TextField
        v-model="time"
        label="Time (UTC)"
        type="time"
        step="1"
        :hint="`Empty: the ${isStart ? 'start' : 'end'} of the day.`"
      />
    </div>
  </component>
</template>
