<script setup lang="ts">
import { IdCard, Pencil, ShieldAlert } from '@lucide/vue';
import { useQuery } from '@renderer/api';
import { organisationPath } from '@renderer/format/identifiers';
import { useActing } from '@renderer/stores/acting';
import { useSystem } from '@renderer/stores/system';
import {
  DidText,
  ErrorNote,
  PlainText,
  SaveButton,
  StatusBadge,
  UiButton,
  UiCard,
  UiFact,
  UiNotice,
  UiTag,
} from '@renderer/ui';
import type { Identity, IdentityKey } from '@shared/identity';
import { computed, ref, watch } from 'vue';
import DocumentCard from './DocumentCard.vue';
import HandoverCard from './HandoverCard.vue';
import HeldKeyList from './HeldKeyList.vue';
import RegisterDialog from './RegisterDialog.vue';
import RenameDialog from './RenameDialog.vue';
import RotateDialog from './RotateDialog.vue';
import StolenDialog from './StolenDialog.vue';

const props = defineProps<{ identity: Identity }>();
const isOrganisation = props.identity.method === 'ebsi';

const document = useQuery('dids.show', () => (isOrganisation ? { did: props.identity.did } : undefined));
const card = useQuery('identities.card', { name: props.identity.did }, { live: false });
watch(() => JSON.stringify(props.identity), card.reload);

const acting = useActing();
const system = useSystem();
const sponsors = computed(() =>
  acting.identities.filter(({ did, method }) => method === 'ebsi' && did !== props.identity.did),
);

const dialog = ref<'rename' | 'stolen' | 'register'>();
const rotating = ref<IdentityKey>();
</script>

<template>
  <div class="stack">
    <UiCard>
      <div class="row between">
        <div class="row">
          <h2><PlainText :text="identity.name" /></h2>
          <UiTag v-if="identity.origin !== 'created'">{{ identity.origin }}</UiTag>
          <UiButton
            v-if="identity.origin !== 'demo'"
            :icon="Pencil"
            label="Rename"
            variant="quiet"
            compact
            @click="dialog = 'rename'"
          />
        </div>
        <div class="row">
          <SaveButton v-if="card.data" :file="card.data.file" :icon="IdCard">Save the card</SaveButton>
          <UiButton v-if="document.data?.registered" :icon="ShieldAlert" @click="dialog = 'stolen'">
            A key was stolen
          </UiButton>
        </div>
      </div>
      <dl class="facts">
        <UiFact label="DID"><DidText :party="identity.did" bare /></UiFact>
        <UiFact v-if="document.data?.registered" label="Registry" class="row">
          <StatusBadge tone="good" word="Registered" />
          <RouterLink :to="organisationPath(identity.did)">Accreditations and history</RouterLink>
        </UiFact>
        <UiFact v-else-if="document.data" label="Registry" class="row">
          <span>Not registered. Send its card to an accreditor, and accept the invitation.</span>
          <UiButton
            v-if="system.capabilities?.sponsorsRegisterDids && sponsors.length > 0"
            compact
            @click="dialog = 'register'"
          >
            Register through another identity
          </UiButton>
        </UiFact>
        <UiFact label="Card fingerprint" class="mono">{{ card.data?.fingerprint }}</UiFact>
      </dl>
      <UiNotice v-if="document.error?.kind === 'unavailable'" tone="neutral" title="The registry did not answer">
        The keys below are as this workspace has them.
      </UiNotice>
      <ErrorNote v-else :error="document.error ?? card.error" />
      <UiNotice v-for="warning in document.data?.warnings" :key="warning" tone="warn" :title="warning" />
      <HeldKeyList :identity :may-rotate="document.data?.registered ?? false" @rotate="rotating = $event" />
    </UiCard>
    <DocumentCard v-if="document.data?.registered" :view="document.data" />
    <HandoverCard v-if="document.data?.registered" :view="document.data" />
    <RenameDialog v-if="dialog === 'rename'" :identity @close="dialog = undefined" />
    <RegisterDialog v-if="dialog === 'register'" :identity :sponsors @close="dialog = undefined" />
    <StolenDialog
      v-if="dialog === 'stolen' && document.data"
      :identity
      :view="document.data"
      @close="dialog = undefined"
    />
    <RotateDialog v-if="rotating" :identity :old="rotating" @close="rotating = undefined" />
  </div>
</template>
