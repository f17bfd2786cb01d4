<script setup lang="ts">
import { useQuery } from '@renderer/api';
import { shorten } from '@renderer/format/identifiers';
import { useActing } from '@renderer/stores/acting';
import {
  ActionStatus,
  CheckField,
  ErrorNote,
  FormDialog,
  SelectField,
  TextField,
  UiButton,
  UiNotice,
} from '@renderer/ui';
import { PUBLIC_FOR_GOOD } from '@shared/cases';
import type { TrustNode } from '@shared/registry';
import { computed, reactive } from 'vue';
import { optional, useSigning } from './signing';

/** With `accreditations`, the case file is about one of them. */
const { accreditations = [] } = defineProps<{ accreditations?: TrustNode[] }>();
const emit = defineEmits<{ close: [id?: string] }>();
const acting = useActing();
const form = reactive({ title: '', text: '', attributeId: accreditations[0]?.attributeId ?? '', decisions: true });

const permission = useQuery('cases.mayOpen', () => (acting.name ? { as: acting.name } : undefined));
const choices = computed(() =>
  accreditations.map(({ attributeId, role, types, state }) => ({
    value: attributeId,
    label: `${[role, ...types].join(' ')}, ${state} (${shorten(attributeId)})`,
  })),
);

const allow = useSigning(async (call, party, as: string) => (await call('cases.allow', { as, party })).review);
const open = useSigning(
  (call, as) => {
    const { attributeId, decisions } = form;
    const about = accreditations[0] && { party: accreditations[0].did, attributeId };
    return call('cases.open', { as, title: optional(form.title), text: optional(form.text), about, decisions });
  },
  ({ result }) => emit('close', (result as { id: string }).id),
);
</script>

<template>
  <FormDialog
    title="Open a case file"
    submit="Review"
    :action="open"
    :disabled="!permission.data?.allowed || !form.title.trim()"
    @close="emit('close')"
  >
    <UiNotice v-if="!acting.name" title="There is no identity to act as">Create or import one under Keys.</UiNotice>
    <UiNotice v-else-if="permission.data?.allowed === false" :title="`${acting.name} may not open case files yet`">
      The Support Office allows that, to organisations with a did:ebsi.
      <template v-if="permission.data.authoriser" #actions>
        <UiButton :busy="allow.pending" @click="allow.run(permission.data.authoriser)">
          Allow as {{ permission.data.authoriser }}
        </UiButton>
      </template>
    </UiNotice>
    <ErrorNote :error="permission.error" :retry="permission.reload" />
    <ActionStatus :action="allow" />
    <TextField v-model="form.title" label="Title" maxlength="200" />
    <TextField v-model="form.text" label="Description (optional)" :rows="3" />
    <template v-if="choices.length > 0">
      <SelectField v-model="form.attributeId" label="About the accreditation" :options="choices" />
      <CheckField v-model="form.decisions" label="Add its decisions so far as events" />
    </template>
    <UiNotice tone="warn">{{ PUBLIC_FOR_GOOD }}</UiNotice>
  </FormDialog>
</template>
