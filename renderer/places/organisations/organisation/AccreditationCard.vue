<script setup lang="ts">
import { Network, ShieldCheck } from '@lucide/vue';
import { chainPath, faultOf, roleOf } from '@renderer/format/accreditation';
import { useVerifying } from '@renderer/stores/verifying';
import {
  DidText,
  IdText,
  NamedText,
  PlainText,
  ShortTable,
  StateBadge,
  TimeText,
  UiButton,
  UiCard,
  UiFact,
  UiNotice,
} from '@renderer/ui';
import { jurisdictionName } from '@shared/jurisdictions';
import type { AccreditationDetail } from '@shared/registry';
import { plural } from '@shared/text';

defineProps<{ accreditation: AccreditationDetail }>();
const verifying = useVerifying();
</script>

<template>
  <UiCard>
    <div class="row">
      <h2>
        {{ roleOf(accreditation) }}
        <PlainText v-if="accreditation.types.length > 0" :text="`for ${accreditation.types.join(', ')}`" />
      </h2>
      <StateBadge :node="accreditation" />
      <span class="grow" />
      <UiButton compact :icon="Network" :to="chainPath(accreditation.attributeId)">Show in the chain</UiButton>
      <UiButton
        v-if="accreditation.body"
        compact
        :icon="ShieldCheck"
        @click="verifying.open({ text: accreditation.body })"
      >
        Verify its credential
      </UiButton>
    </div>
    <UiNotice v-if="faultOf(accreditation)" tone="warn">
      <NamedText :text="faultOf(accreditation) ?? ''" brief />
    </UiNotice>
    <div class="columns">
      <dl class="facts">
        <UiFact label="Valid from"><TimeText :time="accreditation.validFrom" /></UiFact>
        <UiFact label="Valid until"><TimeText :time="accreditation.validUntil" /></UiFact>
        <UiFact label="Attribute"><IdText :value="accreditation.attributeId" short what="attribute id" /></UiFact>
        <UiFact v-if="accreditation.childCount > 0" label="Granted under it">
          {{ plural(accreditation.childCount, 'accreditation') }}
        </UiFact>
      </dl>
      <div class="stack tight">
        <h3>Path to the root</h3>
        <ol v-if="accreditation.path.length > 0" class="plain-list stack tight" aria-label="Path to the root">
          <li v-for="link in accreditation.path.toReversed()" :key="link.attributeId" class="row">
            <DidText class="grow" :party="link" short link />
            <span class="muted">{{ roleOf(link) }}</span>
            <StateBadge :node="link" />
          </li>
        </ol>
        <p v-else class="muted">
          {{ accreditation.role === 'RootTAO' ? 'It is a root itself.' : 'No path is on record.' }}
        </p>
      </div>
    </div>
    <ShortTable
      v-if="accreditation.grants.length > 0"
      aria-label="Scope"
      :headings="['Credential types', 'Jurisdictions', 'Schema']"
      even
    >
      <tr v-for="(grant, index) in accreditation.grants" :key="index">
        <td><PlainText :text="grant.types.join(', ')" /></td>
        <td><PlainText :text="grant.jurisdictions.map(jurisdictionName).join(', ') || 'Any'" /></td>
        <td>
          <IdText
            v-if="grant.schemaId"
            :value="grant.schemaId.slice(grant.schemaId.lastIndexOf('/') + 1)"
            short
            what="schema id"
          />
        </td>
      </tr>
    </ShortTable>
    <details>
      <summary>{{ plural(accreditation.revisions.length, 'revision') }}</summary>
      <ShortTable
        aria-label="Revisions"
        :headings="['Recorded', 'Issuer type', 'Credential', 'TAO', 'Revision', 'Transaction']"
        even
      >
        <tr v-for="revision in accreditation.revisions" :key="revision.revisionId">
          <td v-if="revision.recorded"><TimeText :time="revision.recorded.time" /></td>
          <td v-else>First seen <TimeText :time="revision.firstSeen" /></td>
          <td><PlainText :text="revision.issuerType" /></td>
          <td>{{ revision.hasBody ? 'Filed' : 'None' }}</td>
          <td><DidText :party="revision.tao" short link /></td>
          <td><IdText :value="revision.revisionId" short what="revision id" /></td>
          <td>
            <IdText v-if="revision.recorded" :value="revision.recorded.transaction" short what="transaction hash" />
          </td>
        </tr>
      </ShortTable>
    </details>
  </UiCard>
</template>
