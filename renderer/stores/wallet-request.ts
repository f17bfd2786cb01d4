import type { Input } from '@shared/api/index';
import type { FileHandle } from '@shared/api/operation';
import type { Anchor } from '@shared/api/policies';
import { defineStore } from 'pinia';
import { computed, reactive, shallowRef } from 'vue';
import { onAppEvent } from '../api/events';

const NOTHING = { responseUri: '', origin: '', keyThumbprint: '', sessionTranscript: '', encryptionInfo: '' };

/** What the Verify screen knows of the request that a wallet answered, and the anchors given for it. Never stored. */
export const useWalletRequest = defineStore('wallet-request', () => {
  const stated = reactive({ ...NOTHING });
  const decryptKey = shallowRef<FileHandle>();
  const anchors = shallowRef<Anchor[]>([]);

  const input = computed((): Pick<Input<'verify.check'>, 'wallet' | 'trustAnchors'> => {
    const texts = Object.entries(stated).map(([name, text]) => [name, text.trim()]);
    const given = [...texts, ['decryptKey', decryptKey.value]].filter(([, value]) => value);
    return {
      ...(given.length > 0 && { wallet: Object.fromEntries(given) }),
      ...(anchors.value.length > 0 && { trustAnchors: anchors.value.map(({ pem }) => pem) }),
    };
  });

  function clear(): void {
    Object.assign(stated, NOTHING);
    decryptKey.value = undefined;
    anchors.value = [];
  }

  // Staged files belong to one network.
  onAppEvent('network', () => (decryptKey.value = undefined));
  return { stated, decryptKey, anchors, input, clear };
});
