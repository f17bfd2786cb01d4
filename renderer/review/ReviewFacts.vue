<script setup lang="ts">
import { feeText, type Fee } from '@shared/fee';
import type { Review } from '@shared/review';
import { computed, ref } from 'vue';
import { DidText, PlainText, UiButton, UiFact } from '../ui';

const CHANGES_AT_ONCE = 50;

const props = defineProps<{ review: Review; fee?: Fee }>();
/** Where everything is new, a column of "None" would only crowd the rest. */
const hasBefore = computed(() => props.review.changes.some(({ before }) => before !== undefined));
const isIdentifier = (text = '') => /^\S{32,}$/.test(text);
const shownChanges = ref(CHANGES_AT_ONCE);
</script>

<template>
  <dl class="facts">
    <UiFact label="Network" class="row">
      <strong><PlainText :text="review.network.name" /></strong>
      <PlainText class="mono muted" :text="review.network.baseUrl" />
      <span v-if="review.network.chainId !== undefined" class="muted">chain {{ review.network.chainId }}</span>
    </UiFact>
    <UiFact v-for="signer in review.signers" :key="signer.did" label="Signed by" class="row">
      <strong><PlainText :text="signer.name" /></strong><DidText :party="signer.did" bare class="muted" />
    </UiFact>
    <UiFact v-if="review.mayCostMoney" label="Fee" :class="{ muted: !fee }">
      {{ fee ? feeText(fee) : 'Not known yet' }}
    </UiFact>
    <UiFact v-if="review.reason" label="Reason" :text="review.reason" multiline />
  </dl>
  <table v-if="review.changes.length > 0" class="table fixed" aria-label="Before and after">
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
.subject {
  width: 24%;
}
.before {
  width: 30%;
}
</style>
