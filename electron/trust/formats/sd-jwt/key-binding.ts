import { checkChallenge, checkUnbound } from '../../checks/challenge';
import type { CheckContext } from '../../checks/context';
import { checkDates, readClaimDate, validityOf } from '../../checks/dates';
import { Findings, messageAndFacts, says, wordsOf } from '../../checks/findings';
import { splitDidUrl } from '../../did/parse';
import { textOf } from '../../json';
import { decodeJws, type Jws } from '../../jws/decode';
import type { JsonObject, PublicJwk } from '../../records';
import { checkForm } from '../../signatures/proof';
import { signerKey, SIGNING } from '../../signatures/signer-keys';
import { tryKeys } from '../../signatures/try-keys';
import { checkProof } from '../../signers/check-proof';
import { proofOf } from '../../signers/jws-proof';
import type { Possession, Presenter } from '../opened';
import { challengeOf } from '../presentation';

export interface KeyBinding {
  /** Empty if the token ends in `~`. */
  token: string;
  /** The digest of all that comes before it, the last `~` included. */
  expectedHash?: string;
  confirmation?: JsonObject;
}

const FRESH_FOR = 3600;

/** The `holder` check, with audience and nonce. */
export async function checkKeyBinding(
  context: CheckContext,
  binding: KeyBinding,
  presenter?: Presenter,
): Promise<Possession> {
  const { token, confirmation } = binding;
  const findings = new Findings();
  // Inside a presentation, its signature takes the place of the key-binding JWT.
  if (token === '')
    return { findings: presenter ? findings : checkWithoutBinding(context, confirmation), isProven: false };
  const own = new Findings();
  const jws = await readBindingJwt(context, own, binding);
  const [fault] = own.faults;
  if (!fault) findings.pass('holder', 'The holder of the key in cnf signed exactly these disclosures.');
  else if (fault.id === 'holder' || fault.id === 'dates') findings.add({ ...fault, id: 'holder' });
  else {
    const isMismatch = fault.status === 'fail' && fault.code !== 'SIGNATURE_MALFORMED';
    const code = isMismatch ? 'HOLDER_MISMATCH' : (fault.code ?? 'HOLDER_UNPROVEN');
    const message = says`The key-binding JWT is not proven. ${{ inner: fault }}`;
    findings.add({ id: 'holder', status: fault.status, code, ...messageAndFacts(message) });
  }
  findings.adopt({ checks: [], warnings: own.warnings });
  if (jws) findings.adopt(checkChallenge(context, challengeOf(jws.payload)));
  return { findings, isProven: !fault };
}

function checkWithoutBinding({ options }: CheckContext, confirmation?: JsonObject): Findings {
  const key = confirmation ? 'names a holder key (cnf) but' : 'names no holder key (cnf) and';
  return checkUnbound(`The token ${key} has no key-binding JWT`, (options.audience ?? options.nonce) !== undefined);
}

async function readBindingJwt(
  context: CheckContext,
  own: Findings,
  { token, expectedHash, confirmation }: KeyBinding,
): Promise<Jws | undefined> {
  let jws: Jws;
  try {
    jws = decodeJws(token);
  } catch (error) {
    const message = says`What follows the last "~" is no key-binding JWT. ${wordsOf(error)}`;
    return void own.fail('holder', 'TOKEN_MALFORMED', message);
  }
  const { header, payload } = jws;
  if (!confirmation) {
    const message = 'There is a key-binding JWT, but the credential names no holder key (cnf).';
    own.fail('holder', 'HOLDER_UNPROVEN', message, 'cnf');
    return jws;
  }
  own.adopt(await checkHolderSignature(context, jws, confirmation));
  if (header.typ !== 'kb+jwt' || header.crit !== undefined) {
    const message = says`The key-binding JWT has the typ ${{ found: header.typ }} or a critical header, and must be a plain ${{ expected: 'kb+jwt' }}.`;
    own.fail('holder', 'CLAIM_MALFORMED', message);
  }
  if (expectedHash !== undefined && payload.sd_hash !== expectedHash) {
    const message = 'The key-binding JWT was made for other disclosures, or another credential.';
    own.fail('holder', 'HOLDER_MISMATCH', message, 'sd_hash');
  }

  const [iat, nbf, exp] = ['iat', 'nbf', 'exp'].map((name) => readClaimDate(own, payload[name], name));
  const { time } = context;
  if (!iat) own.fail('holder', 'CLAIM_MISSING', 'The key-binding JWT does not say when it was made.', 'iat');
  else if (!exp && time - iat.seconds > FRESH_FOR)
    own.warn('NO_EXPIRY', 'The key-binding JWT is more than an hour old, and may be a replay.', 'iat');
  own.adopt(checkDates(validityOf([iat, nbf], [exp]), time, 'key-binding JWT'));
  return jws;
}

async function checkHolderSignature(context: CheckContext, jws: Jws, { jwk, kid }: JsonObject): Promise<Findings> {
  const findings = new Findings();
  const proof = proofOf(jws);
  if (jwk === undefined) {
    const keyUrl = textOf(kid) ?? '';
    const message = 'cnf gives the holder key neither as a JWK nor by a DID.';
    if (!keyUrl.startsWith('did:')) return findings.unknown('holder', 'FORMAT_UNSUPPORTED', message, 'cnf');
    const signer = { did: splitDidUrl(keyUrl).did, purpose: 'authentication' } as const;
    return (await checkProof(context, { ...proof, kid: keyUrl, kidField: 'cnf.kid' }, signer)).findings;
  }
  if (!checkForm(findings, proof)) return findings;
  const attempt = await tryKeys(proof, [signerKey(undefined, SIGNING, () => jwk as PublicJwk)], 'authentication');
  if (attempt.outcome === 'signed') return findings;
  if (attempt.outcome === 'unsupported')
    return findings.unknown('holder', 'ALGORITHM_UNSUPPORTED', attempt.problem, 'cnf');
  if (attempt.outcome === 'cut-off') return findings.fail('signature', 'SIGNATURE_MALFORMED', attempt.problem);
  return findings.fail('holder', 'HOLDER_MISMATCH', 'The key-binding JWT was not signed by the key in cnf.');
}
