import { Buffer } from 'node:buffer';
import { says, type Findings, type Words } from '../checks/findings';
import { fitsAlgorithm, keyTypeOf } from '../keys/public-key';
import { LIMITS } from '../limits';
import type { PublicJwk, Relationship } from '../records';
import type { Proof } from './proof';
import type { SignerKey } from './signer-keys';

export type Attempt =
  | { outcome: 'signed'; jwk: PublicJwk; isAuthorised: boolean; key: SignerKey }
  | { outcome: 'not-signed' | 'no-key' }
  | { outcome: 'unsuitable' | 'unsupported' | 'cut-off'; problem: Words };

const TOO_MANY = says`No more than ${{ limit: LIMITS.keysTried }} of the signer's keys are tried.`;

/** Finds which of these keys made the signature, trying first those that may sign for the purpose. */
export async function tryKeys(proof: Proof, keys: SignerKey[], purpose: Relationship): Promise<Attempt> {
  const alg = String(proof.alg);
  const may = (key: SignerKey) => key.relationships.includes(purpose);
  const ordered = keys.length > 1 ? [...keys.filter(may), ...keys.filter((key) => !may(key))] : keys;
  let attempt: Attempt = { outcome: 'no-key' };
  // What the others did not sign, a key that could not be tried may have.
  let untried: Attempt | undefined;
  for (const key of ordered.slice(0, LIMITS.keysTried)) {
    const loaded = await key.load();
    if (loaded.jwk && fitsAlgorithm(loaded.jwk, alg)) {
      let isGood = proof.tried.get(loaded.identity);
      if (isGood === undefined) {
        const data = typeof proof.data === 'string' ? Buffer.from(proof.data, 'latin1') : proof.data;
        isGood = loaded.publicKey.verify(alg, data, proof.signature);
        proof.tried.set(loaded.identity, isGood);
      }
      if (isGood) return { outcome: 'signed', jwk: loaded.jwk, isAuthorised: may(key), key };
      if (attempt.outcome !== 'not-signed') attempt = missOf(loaded.jwk, proof);
    } else {
      const problem: Attempt = loaded.jwk
        ? misfit(loaded.jwk, alg)
        : { outcome: loaded.isUnsupported ? 'unsupported' : 'unsuitable', problem: loaded.problem };
      if (attempt.outcome === 'no-key') attempt = problem;
      if (problem.outcome === 'unsupported' && may(key)) untried ??= problem;
    }
  }
  if (ordered.slice(LIMITS.keysTried).some(may)) return { outcome: 'unsupported', problem: TOO_MANY };
  return untried ?? attempt;
}

/** An RSA signature is as long as its key, so only the key shows that one is cut off. */
function missOf({ n = '' }: PublicJwk, { signature: { length } }: Proof): Attempt {
  const expected = Math.floor((n.length * 3) / 4);
  // A signature of another usual size is whole, and some other key's.
  if (length >= expected || (length >= 256 && length % 128 === 0)) return { outcome: 'not-signed' };
  const problem = says`The signature has ${{ found: length }} bytes, and its key makes ${{ expected }}: it is cut off.`;
  return { outcome: 'cut-off', problem };
}

function misfit(jwk: PublicJwk, algorithm: string): Attempt {
  const name = keyTypeOf(jwk);
  if (name === 'Ed448' && algorithm === 'EdDSA')
    return { outcome: 'unsupported', problem: 'Ed448 keys are not supported.' };
  return { outcome: 'unsuitable', problem: says`${{ algorithm }} does not fit the signer's ${{ name }} key.` };
}

/** Records why a key that was tried did not make the signature. */
export function refuseSignature(findings: Findings, attempt: Attempt): Findings {
  if (attempt.outcome === 'unsuitable') return findings.fail('signature', 'KEY_UNSUITABLE', attempt.problem);
  if (attempt.outcome === 'cut-off') return findings.fail('signature', 'SIGNATURE_MALFORMED', attempt.problem);
  return findings.failPlainly('signature', 'SIGNATURE_INVALID');
}
