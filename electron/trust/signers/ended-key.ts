import { readOnce, type CheckContext } from '../checks/context';
import type { DidDocument } from '../records';
import type { Proof } from '../signatures/proof';
import { signerKeysOf, type SignerKey } from '../signatures/signer-keys';
import { tryKeys } from '../signatures/try-keys';
import { secondsOf } from '../time';
import type { Signer } from './key-set';

const [MINUTE, HOUR, DAY] = [60, 3600, 86_400];
const LOOKS_BACK = [MINUTE, HOUR, DAY, 30 * DAY, 365 * DAY];

/**
 * Whether a key that the signer once had made the signature. The registry lists no past keys, so it is asked about a
 * few earlier moments. A stolen key is revoked as of before it began, and then only our own records show it.
 * This words a refusal, and lets nothing pass.
 */
export async function isByEndedKey(
  context: CheckContext,
  proof: Proof,
  did: string,
  { at, purpose }: Signer,
  fragment?: string,
): Promise<boolean> {
  const isNamed = (key: SignerKey) => fragment === undefined || key.fragment === fragment;
  const hasSigned = async (document: DidDocument) => {
    const keys = readOnce(context, signerKeysOf, document).filter(isNamed);
    return document.id === did && (await tryKeys(proof, keys, purpose)).outcome === 'signed';
  };
  const recorded = await context.evidence.formerKeys(did);
  if (recorded.state === 'found' && (await hasSigned(recorded.value))) {
    // Judged at a past moment, it may be a key that had not begun yet.
    const today = await context.evidence.didDocument(did);
    return today.state === 'found' && !(await hasSigned(today.value));
  }

  const latest = Math.min(at ?? context.time, secondsOf(context.options.now));
  const moments = LOOKS_BACK.map((seconds) => latest - seconds).filter((moment) => moment > 0);
  const answers = await Promise.all(
    moments.map((moment) => context.evidence.didDocument(did, new Date(moment * 1000))),
  );
  for (const answer of answers) if (answer.state === 'found' && (await hasSigned(answer.value))) return true;
  return false;
}
