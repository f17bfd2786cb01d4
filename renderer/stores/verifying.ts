import type { FileHandle } from '@shared/api/operation';
import type { Report } from '@shared/report';
import { defineStore } from 'pinia';
import { reactive, ref, shallowRef } from 'vue';
import { useRouter } from 'vue-router';
import { onAppEvent } from '../api/events';

/** How the token was judged elsewhere, by rules that this workspace may not have. */
export interface EarlierVerdict {
  title: string;
  reports: Report[];
}

export interface TokenToVerify {
  text: string;
  audience?: string;
  nonce?: string;
  earlier?: EarlierVerdict;
}

/** What is on the Verify screen. It outlasts a visit to another screen, and is never stored or put in the address. */
export const useVerifying = defineStore('verifying', () => {
  const router = useRouter();
  const text = ref('');
  /** The file that the text came from, until the text is edited. */
  const fileName = ref<string>();
  /** A mail, a trace, a PDF or a picture, in place of the text. */
  const file = shallowRef<FileHandle>();
  /** Files that are verified as a batch, in place of the text. */
  const batch = shallowRef<FileHandle[]>();
  const expected = reactive({ audience: '', nonce: '' });
  const earlier = shallowRef<EarlierVerdict>();
  const policy = ref('');
  const offline = ref(false);

  let cameWithToken = { audience: '', nonce: '' };

  /** What the user typed as expected stays. What came with the last token would wrongly fail the next. */
  function setSubject(subject: { text?: string; fileName?: string; file?: FileHandle; batch?: FileHandle[] }): void {
    text.value = subject.text ?? '';
    fileName.value = subject.fileName;
    file.value = subject.file;
    batch.value = subject.batch;
    earlier.value = undefined;
    for (const field of ['audience', 'nonce'] as const)
      if (expected[field] === cameWithToken[field]) expected[field] = '';
    cameWithToken = { audience: '', nonce: '' };
  }

  function show(token: TokenToVerify): void {
    setSubject({ text: token.text });
    earlier.value = token.earlier;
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
    file.value = batch.value = undefined;
  });
  return { text, fileName, file, batch, earlier, expected, policy, offline, setSubject, show, open };
});
