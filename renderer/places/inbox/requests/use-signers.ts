import { useQuery } from '@renderer/api';
import { useActing } from '@renderer/stores/acting';
import type { NamedDid } from '@shared/chain';
import { computed, ref } from 'vue';

/** Who can sign: the organisations here, and the gateway's own identity if only the gateway holds it. */
export function useSigners(own: NamedDid | undefined, preferred: string | undefined) {
  const here = useActing().identities.filter(({ method }) => method === 'ebsi');
  const isHere = (did: string) => here.some((identity) => identity.did === did);
  const options = [
    ...here.map(({ did, name }) => ({ value: did, label: name })),
    ...(own && !isHere(own.did) ? [{ value: own.did, label: `${own.name} (the gateway’s own)` }] : []),
  ];
  const signer = ref((options.find(({ value }) => value === preferred) ?? options[0])?.value ?? '');
  const asSigner = computed(() => (isHere(signer.value) ? { as: signer.value } : undefined));
  const grantable = useQuery('chain.grantable', asSigner, { live: false });
  const issuable = useQuery('credentials.issuable', asSigner, { live: false });
  return { options, signer, asSigner, grantable, issuable };
}
