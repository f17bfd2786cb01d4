import { onAppEvent } from '@renderer/api/events';
import type { TrustPolicy } from '@shared/policy';
import { defineStore } from 'pinia';
import { ref } from 'vue';
import { policyDraft, type PolicyDraft } from './draft';

/** The policy that is being edited. It outlasts a visit to another screen, such as to copy a DID. */
export const useEditing = defineStore('policy-editing', () => {
  const draft = ref<PolicyDraft>();
  const replaces = ref<string>();

  function begin(policy: TrustPolicy, replaced?: string): void {
    draft.value = policyDraft(policy);
    replaces.value = replaced;
  }

  // Another network's policy of the same name is another policy.
  onAppEvent('network', () => (replaces.value = undefined));
  return { draft, replaces, begin, end: () => (draft.value = undefined) };
});
