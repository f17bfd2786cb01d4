<script setup lang="ts">
import { useAction } from '@renderer/api';
import { FormDialog, OrganisationField, TextField } from '@renderer/ui';
import type { DirectoryRow } from '@shared/directory';
import { reactive } from 'vue';
import { identifiersIn } from './particulars-input';

const { row } = defineProps<{ row?: DirectoryRow }>();
const emit = defineEmits<{ close: [] }>();

const { name = '', contact = '', email = '', phone = '', note = '', identifiers = [], columns = {} } = row ?? {};
const fields = reactive({ who: '', name, identifiers: identifiers.join('; '), contact, email, phone, note });
const own = reactive(Object.entries(columns).map(([heading, value]) => ({ heading, value })));

const save = useAction(async (call) => {
  await call('directory.set', {
    ...fields,
    who: row?.id ?? (fields.who.trim() || undefined),
    // A name that someone else gave must not become ours by saving a contact.
    name: fields.name === name ? undefined : fields.name,
    identifiers: identifiersIn(fields.identifiers),
    columns: Object.fromEntries(own.map(({ heading, value }) => [heading, value])),
  });
  emit('close');
});
</script>

<template>
  <FormDialog
    :title="row ? 'Change an entry' : 'Add an entry'"
    description="Nothing here is written to the ledger."
    :action="save"
    submit="Save"
    @close="emit('close')"
  >
    <OrganisationField
      v-if="!row"
      v-model="fields.who"
      label="Organisation"
      hint="Leave it empty if it has no DID yet."
    />
    <TextField v-model="fields.name" label="Name" maxlength="200" />
    <TextField v-model="fields.identifiers" label="Register numbers" placeholder="VAT:FI02463121" />
    <TextField v-model="fields.contact" label="Contact" />
    <TextField v-model="fields.email" label="Email" />
    <TextField v-model="fields.phone" label="Phone" />
    <TextField v-for="column in own" :key="column.heading" v-model="column.value" :label="column.heading" />
    <TextField v-model="fields.note" label="Note" :rows="3" maxlength="10000" />
  </FormDialog>
</template>
