<script setup lang="ts">
import { STATUSES } from '@renderer/format/verdicts';
import { DidText, NamedText, TimeText, ToneIcon, UiTag } from '@renderer/ui';
import type { EndingKind } from '@shared/endings';
import type { ChainLink } from '@shared/report';

defineProps<{ chain: ChainLink[] }>();

const WORDS = { pass: 'Sound', fail: 'Broken', unknown: 'Not established' };
const ROLES = { TI: 'Trusted Issuer', TAO: 'Accreditor (TAO)', RootTAO: 'Root (RootTAO)', Revoked: 'Revoked' };
const ENDINGS: Record<EndingKind, string> = {
  suspended: 'Suspended',
  transferred: 'Moved',
  retired: 'Retired',
  compromised: 'Compromised',
  revoked: 'Revoked',
};
</script>

<template>
  <ol class="plain-list" aria-label="Trust chain">
    <li v-for="(link, index) in chain" :key="index" :class="`tone-${STATUSES[link.status].tone}`">
      <ToneIcon :tone="STATUSES[link.status].tone" />
      <div class="stack tight grow">
        <DidText
          :party="{ did: link.did, name: link.name, nameSource: link.name ? 'accreditor' : undefined }"
          short
          link
        />
        <p class="row small">
          <strong class="word">{{ WORDS[link.status] }}</strong>
          <UiTag v-if="link.ending">{{ ENDINGS[link.ending.kind] }}</UiTag>
          <UiTag v-else-if="link.issuerType">{{ ROLES[link.issuerType] }}</UiTag>
          <span v-if="link.validUntil" class="muted">until <TimeText :time="link.validUntil" day /></span>
        </p>
        <p v-if="link.vouchedBy" class="muted small">
          <NamedText
            :text="`${[link.name ?? [], link.identifiers ?? []].flat().join(', ')}: vouched for by ${link.vouchedBy}`"
          />
        </p>
        <p v-for="(check, place) in link.checks" :key="place"><NamedText :text="check.message" brief /></p>
      </div>
    </li>
  </ol>
</template>

<style scoped>
li {
  position: relative;
  display: flex;
  gap: 8px;
}
li > svg {
  margin-top: 2px;
}
li:not(:last-child) {
  padding-bottom: 12px;
}
li:not(:last-child)::before {
  content: '';
  position: absolute;
  inset: 22px auto 2px 7.5px;
  border-left: 1px solid var(--border-control);
}
.word {
  color: var(--tone);
}
</style>
