<script setup lang="ts">
import { useViewpoint } from '@renderer/stores/viewpoint';
import { UiButton, UiCard } from '@renderer/ui';

const viewpoint = useViewpoint();
</script>

<template>
  <UiCard title="Start here">
    <div class="fields">
      <div class="stack tight">
        <h3>To govern a chain</h3>
        <p class="muted">Create an identity, or import the keys of one that is registered.</p>
        <UiButton to="/settings/keys">Set up keys</UiButton>
      </div>
      <div class="stack tight">
        <h3>To audit one</h3>
        <p class="muted">Sync the mirror, or open a colleague’s snapshot. No key is needed.</p>
        <UiButton @click="viewpoint.isBeingChosen = true">Open a snapshot</UiButton>
      </div>
      <div class="stack tight">
        <h3>To answer a holder</h3>
        <p class="muted">Paste what they sent, and read why it is or is not valid.</p>
        <UiButton to="/verify">Verify a token</UiButton>
      </div>
    </div>
  </UiCard>
</template>

<style scoped>
.fields {
  align-items: stretch;
}
p {
  flex: 1;
  margin-bottom: 4px;
}
</style>
