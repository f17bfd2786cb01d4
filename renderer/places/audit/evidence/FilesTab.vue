<script setup lang="ts">
import { Stamp } from '@lucide/vue';
import { useAction, useRouteText } from '@renderer/api';
import { review } from '@renderer/review';
import { useActing } from '@renderer/stores/acting';
import { announce } from '@renderer/stores/notices';
import { ActionStatus, FileDrop, TextField, UiButton, UiCard } from '@renderer/ui';
import type { Content } from '@shared/api/timestamps';
import { plural } from '@shared/text';
import { MAX_NOTE_LENGTH } from '@shared/timestamps';
import { computed, ref, watch } from 'vue';
import CheckResults from './CheckResults.vue';
import { optional } from './signing';
import TimestampList from './TimestampList.vue';

const acting = useActing();
const hash = ref('');
const note = ref('');
const checksDone = ref(0);

const check = useAction(async (call, files: Content[]) => {
  const checks = await call('timestamps.check', { files });
  announce(
    `${checks.filter(({ status }) => status === 'timestamped').length} of ${plural(files.length, 'file')} timestamped`,
  );
  checksDone.value++;
  return { files, checks };
});
const absent = computed(
  () => check.result?.files.filter((_, index) => check.result?.checks[index]?.status === 'absent') ?? [],
);

const add = useAction(async (call) => {
  const { files = [] } = check.result ?? {};
  const planned = await call('timestamps.add', {
    as: acting.name ?? '',
    files: absent.value,
    note: optional(note.value),
  });
  if (planned.review && !(await review(planned.review))) return;
  note.value = '';
  await check.run(files);
});

function checkAnew(files: Content[]): void {
  add.reset();
  check.reset();
  void check.run(files);
}

watch(useRouteText('hash'), (asked) => asked && checkAnew([{ hash: (hash.value = asked) }]), { immediate: true });
</script>

<template>
  <div class="split">
    <FileDrop label="Choose files" multiple folder @files="checkAnew">
      <p>
        See whether, when and by whom files were timestamped, then timestamp those that were not. Only their hashes
        leave this computer.
      </p>
    </FileDrop>
    <UiCard
      ><form class="row bottom" @submit.prevent="checkAnew([{ hash }])">
        <TextField v-model="hash" class="grow" label="Or look up a hash" maxlength="300" mono />
        <UiButton type="submit" :disabled="!hash.trim()">Look up</UiButton>
      </form></UiCard
    >
  </div>
  <ActionStatus :action="check" />
  <CheckResults v-if="check.result" :checks="check.result.checks" />
  <form v-if="absent.length > 0 && acting.name" class="row bottom" @submit.prevent="add.run()">
    <TextField v-model="note" class="grow" label="Public note (optional)" :maxlength="MAX_NOTE_LENGTH" />
    <UiButton type="submit" variant="primary" :icon="Stamp" :busy="add.pending">
      Timestamp {{ plural(absent.length, 'file') }} as {{ acting.name }}
    </UiButton>
  </form>
  <ActionStatus :action="add" />
  <TimestampList :key="checksDone" />
</template>

<style scoped>
.split {
  align-items: stretch;
}
</style>
