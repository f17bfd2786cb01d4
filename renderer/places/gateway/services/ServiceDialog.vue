<script setup lang="ts">
import { Plus } from '@lucide/vue';
import { useAction } from '@renderer/api';
import { formatDuration } from '@renderer/format/time';
import { toast } from '@renderer/stores/notices';
import { CheckField, ErrorNote, FormDialog, SelectField, TextField, UiButton } from '@renderer/ui';
import { TrustdeskError } from '@shared/errors/index';
import type { Service } from '@shared/gateway/service';
import { ref } from 'vue';
import { readJson, writeJson } from '../form-text';
import { draftOf, INHERITED, newScope, serviceOf } from './draft';
import LoginScopeFields from './LoginScopeFields.vue';
import { LOGIN_KINDS } from './words';

const props = defineProps<{ service?: Service }>();
const emit = defineEmits<{ saved: [id: string]; close: [] }>();

const editedId = props.service?.id;
const draft = ref(draftOf(props.service));
/** Set once the form has given way to the whole service as text. */
const json = ref<string>();

const keepings = [...new Set([INHERITED, 0, 3600, 86_400, 7 * 86_400, draft.value.keepFor])].map((value) => ({
  value,
  label: value === INHERITED ? 'The gateway’s default' : value === 0 ? 'Never' : `For ${formatDuration(value)}`,
}));

const editAsJson = useAction(async () => (json.value = writeJson(serviceOf(draft.value))));
const save = useAction(async (call) => {
  editAsJson.reset();
  const written = json.value ?? writeJson(serviceOf(draft.value));
  const service = readJson(written, 'The service') as { id?: unknown } | null;
  if (editedId !== undefined && service?.id !== editedId) {
    throw new TrustdeskError('INVALID_INPUT', 'A service’s id cannot be changed.', {
      remedy: 'Add a new service instead.',
    });
  }
  const { id } = await call('gateway.saveService', { service, mode: editedId === undefined ? 'create' : 'replace' });
  toast('Saved the service');
  emit('saved', id);
  emit('close');
});
</script>

<template>
  <FormDialog
    wide
    :title="editedId ? 'Edit the service' : 'Add a service'"
    submit="Save the service"
    :action="save"
    @close="emit('close')"
  >
    <TextField
      v-if="json !== undefined"
      v-model="json"
      label="The service as JSON"
      hint="It takes every key that server.yaml takes."
      :rows="22"
      mono
    />
    <template v-else>
      <div class="fields">
        <TextField v-model="draft.id" label="Client id" required :readonly="Boolean(editedId)" :autofocus="!editedId" />
        <SelectField v-model="draft.authorizationType" label="People log in by" :options="LOGIN_KINDS" />
        <SelectField
          v-model="draft.keepFor"
          label="Keep refused presentations"
          hint="They are personal data."
          :options="keepings"
        />
      </div>
      <TextField
        v-model="draft.redirects"
        label="Redirect addresses"
        hint="One on each line, exactly as the application sends it."
        placeholder="https://app.example/callback"
        :rows="2"
        mono
      />
      <CheckField v-model="draft.requirePkce" label="Require PKCE" />
      <LoginScopeFields
        v-for="(scope, index) in draft.scopes"
        :key="index"
        :model-value="scope"
        :title="index === 0 ? 'Default scope' : `Scope ${index + 1}`"
        :removable="draft.scopes.length > 1"
        @remove="draft.scopes.splice(index, 1)"
      />
      <UiButton :icon="Plus" @click="draft.scopes.push(newScope())">Add a scope</UiButton>
    </template>
    <ErrorNote :error="editAsJson.error" />
    <template v-if="json === undefined" #actions>
      <UiButton variant="quiet" @click="editAsJson.run()">Edit as JSON</UiButton>
    </template>
  </FormDialog>
</template>
