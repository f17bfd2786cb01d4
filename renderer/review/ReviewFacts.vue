<script setup lang="ts">
import { feeText, type Fee } from '@shared/fee';
import type { Review } from '@shared/review';
import { computed, ref } from 'vue';
import { DidText, PlainText, UiButton } from '../ui';

const CHANGES_AT_ONCE = 50;

const props = defineProps<{ review: Review; fee?: Fee }>();
/** Where everything is new, a column of "None" would only crowd the rest. */
const hasBefore = computed(() => props.review.changes.some(({ before }) => before !== undefined));
const isIdentifier = (text = '') => /^\S{32,}$/.test(text);
const shownChanges = ref(CHANGES_AT_ONCE);
</script>

<template>
  <dl class="facts">
    <dt>Network</dt>
    <dd class="row">
      <strong><PlainText :text="review.network.name" /></strong>
      <PlainText class="mono muted" :text="review.network.baseUrl" />
      <span v-if="review.network.chainId !== undefined" class="muted">chain {{ review.network.chainId }}</span>
    </dd>
    <template v-for="signer in review.signers" :key="signer.did">
      <dt>Signed by</dt>
      <dd class="row">
        <strong><PlainText :text="signer.name" /></strong><DidText :did="signer.did" bare class="muted" />
      </dd>
    </template>
    <template v-if="review.mayCostMoney">
      <dt>Fee</dt>
      <dd :class="{ muted: !fee }">{{ fee ? feeText(fee) : 'Not known yet' }}</dd>
    </template>
    <template v-if="review.reason">
      <dt>Reason</dt>
      <dd><PlainText :text="review.reason" multiline /></dd>
    </template>
  </dl>
  <table v-if="review.changes.length > 0" class="table" aria-label="Before and after">
    <thead>
      <tr>
        <th scope="col" class="subject">What changes</th>
        <th v-if="hasBefore" scope="col" class="before">Before</th>
        <th scope="col">{{ hasBefore ? 'After' : 'Becomes' }}</th>
      </tr>
    </thead>
    <tbody>
      <tr v-for="(change, index) in review.changes.slice(0, shownChanges)" :key="index">
        <th scope="row"><PlainText :text="change.subject" /></th>
        <td v-if="hasBefore" class="muted" :class="{ mono: isIdentifier(change.before) }">
          <PlainText :text="change.before ?? 'None'" multiline />
        </td>
        <td :class="{ mono: isIdentifier(change.after) }"><PlainText :text="change.after ?? 'None'" multiline /></td>
      </tr>
    </tbody>
  </table>
  <UiButton v-if="review.changes.length > shownChanges" compact @click="shownChanges += CHANGES_AT_ONCE">
    Show more changes ({{ review.changes.length - shownChanges }} left)
  </UiButton>
</template>

<style scoped>
table {
  table-layout: fixed;
}
.subject {
  width: 24%;
}
.before {
  width: 30%;
}
</style>
