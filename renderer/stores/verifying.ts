import type { FileHandle } from '@shared/api/operation';
import { defineStore } from 'pinia';
import { reactive, ref, shallowRef } from 'vue';
import { useRouter } from 'vue-router';
import { onAppEvent } from '../api/events';

export interface TokenToVerify {
  text: string;
  audience?: string;
  nonce?: string;
  /** For this token only. */
  policy?: string;
  /** What was found when the token was judged elsewhere, perhaps by other rules. */
  origin?: { title: string; findings: string[] };
}

/** What is on the Verify screen. It outlasts a visit to another screen, and is never stored or put in the address. */
export const useVerifying = defineStore('verifying', () => {
  const router = useRouter();
  const text = ref('');
  /** The file that the text came from, until the text is edited. */
  const fileName = ref<string>();
  /** Files that are verified as a batch, in place of the text. */
  const batch = shallowRef<FileHandle[]>();
  const expected = reactive({ audience: '', nonce: '' });
  const origin = shallowRef<TokenToVerify['origin']>();
  const policy = ref('');
  const offline = ref(false);

  let usualPolicy: string | undefined;
  let cameWithToken = { audience: '', nonce: '' };

  /** What the user typed as expected stays. What came with the last token would wrongly fail the next. */
  function setSubject(subject: { text?: string; fileName?: string; batch?: FileHandle[] }): void {
    text.value = subject.text ?? '';
    fileName.value = subject.fileName;
    batch.value = subject.batch;
    origin.value = undefined;
    policy.value = usualPolicy ?? policy.value;
    usualPolicy = undefined;
    for (const field of ['audience', 'nonce'] as const)
      if (expected[field] === cameWithToken[field]) expected[field] = '';
    cameWithToken = { audience: '', nonce: '' };
  }

  function show(token: TokenToVerify): void {
    setSubject({ text: token.text });
    origin.value = token.origin;
    if (token.policy) [usualPolicy, policy.value] = [policy.value, token.policy];
    cameWithToken = { audience: token.audience ?? '', nonce: token.nonce ?? '' };
    Object.assign(expected, cameWithToken);
  }

  /** Goes to the Verify screen, which verifies the token at once. */
  async function open(token: TokenToVerify): Promise<void> {
    show(token);
    await router.push('/verify');
  }

  // Policies and staged files belong to one network. The text stays, since switching may be how to verify it.
  onAppEvent('network', () => {
    policy.value = '';
    usualPolicy = undefined;
    batch.value = undefined;
  });
  return { text, fileName, batch, origin, expected, policy, offline, setSubject, show, open };
});
