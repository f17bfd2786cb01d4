import { messageOf } from '@shared/errors/index';
import { splitDidUrl } from '../../did/parse';
import { textOf } from '../../json';
import { decodeJws, type Jws } from '../../jws/decode';
import type { JsonObject, PublicJwk } from '../../records';
import { checkForm, checkProof } from '../../signers/check-proof';
import { proofOf } from '../../signers/jws-proof';
import { signerKey, SIGNING } from '../../signers/signer-keys';
import { tryKeys } from '../../signers/try-keys';
import { checkChallenge } from '../../verify/challenge';
import { checkDates, readClaimDate, validityOf } from '../../verify/dates';
import { quoted } from '../../verify/findings';
import type { Inquiry } from '../../verify/inquiry';
import type { Presenter } from '../opened';
import { challengeOf } from '../presentation';

export interface KeyBinding {
  /** Empty if the token ends in `~`. */
  token: string;
  /** The digest of all that comes before it, the last `~` included. */
  expectedHash?: string;
  confirmation?: JsonObject;
}

const FRESH_FOR = 3600;

/** Records the `holder` check, with audience and nonce. Gives whether possession is proven. */
export async function checkKeyBinding(inquiry: Inquiry, binding: KeyBinding, presenter?: Presenter): Promise<boolean> {
  const { token, confirmation } = binding;
  if (token === '') {
    // Inside a presentation, its signature takes the place of the key-binding JWT.
    if (!presenter) checkUnbound(inquiry, confirmation);
    return false;
  }
  const own = inquiry.aside();
  const jws = await checkBindingJwt(own, binding);
  const [fault] = own.faults;
  if (!fault) inquiry.pass('holder', 'The holder of the key in cnf signed exactly these disclosures.');
  else if (fault.id === 'holder' || fault.id === 'dates') inquiry.checks.push({ ...fault, id: 'holder' });
  else {
    const isMismatch = fault.status === 'fail' && fault.code !== 'SIGNATURE_MALFORMED';
    const code = isMismatch ? 'HOLDER_MISMATCH' : (fault.code ?? 'HOLDER_UNPROVEN');
    inquiry.checks.push({
      id: 'holder',
      status: fault.status,
      code,
      message: `The key-binding JWT is not proven. ${fault.message}`,
    });
  }
  inquiry.adopt({ checks: [], warnings: own.warnings });
  if (jws) checkChallenge(inquiry, challengeOf(jws.payload));
  return !fault;
}

function checkUnbound(inquiry: Inquiry, confirmation?: JsonObject): void {
  const { audience, nonce } = inquiry.of.options;
  const lack = confirmation
    ? 'names a holder key (cnf) but has no key-binding JWT'
    : 'names no holder key (cnf) and has no key-binding JWT';
  if (audience !== undefined || nonce !== undefined) {
    return inquiry.fail('holder', 'HOLDER_UNPROVEN', `The token ${lack}, so it answers no audience or nonce.`);
  }
  inquiry.skip('holder', `The token ${lack}.`);
  inquiry.warn(
    'POSSESSION_UNPROVEN',
    'Nothing proves that the sender holds this credential: anyone with a copy could send it.',
  );
}

async function checkBindingJwt(
  own: Inquiry,
  { token, expectedHash, confirmation }: KeyBinding,
): Promise<Jws | undefined> {
  let jws: Jws;
  try {
    jws = decodeJws(token);
  } catch (error) {
    return void own.fail(
      'holder',
      'TOKEN_MALFORMED',
      `What follows the last "~" is no key-binding JWT. ${messageOf(error)}`,
    );
  }
  const { header, payload } = jws;
  if (!confirmation) {
    own.fail(
      'holder',
      'HOLDER_UNPROVEN',
      'There is a key-binding JWT, but the credential names no holder key (cnf).',
      'cnf',
    );
    return jws;
  }
  await checkHolderSignature(own, jws, confirmation);
  if (header.typ !== 'kb+jwt' || header.crit !== undefined) {
    own.fail(
      'holder',
      'CLAIM_MALFORMED',
      `The key-binding JWT has the typ ${quoted(header.typ)} or a critical header, and must be a plain "kb+jwt".`,
    );
  }
  if (expectedHash !== undefined && payload.sd_hash !== expectedHash) {
    own.fail(
      'holder',
      'HOLDER_MISMATCH',
      'The key-binding JWT was made for other disclosures, or another credential.',
      'sd_hash',
    );
  }

  const [iat, nbf, exp] = ['iat', 'nbf', 'exp'].map((name) => readClaimDate(own, payload[name], name));
  const { time } = own.of;
  if (!iat) own.fail('holder', 'CLAIM_MISSING', 'The key-binding JWT does not say when it was made.', 'iat');
  else if (!exp && time - iat.seconds > FRESH_FOR)
    own.warn('NO_EXPIRY', 'The key-binding JWT is more than an hour old, and may be a replay.', 'iat');
  checkDates(own, validityOf([iat, nbf], [exp]), time, 'key-binding JWT');
  return jws;
}

async function checkHolderSignature(own: Inquiry, jws: Jws, { jwk, kid }: JsonObject): Promise<void> {
  const proof = proofOf(jws);
  if (jwk === undefined) {
    const keyUrl = textOf(kid) ?? '';
    if (!keyUrl.startsWith('did:')) {
      return own.unknown(
        'holder',
        'FORMAT_UNSUPPORTED',
        'cnf gives the holder key neither as a JWK nor by a DID.',
        'cnf',
      );
    }
    await checkProof(
      own,
      { ...proof, kid: keyUrl, kidField: 'cnf.kid' },
      { did: splitDidUrl(keyUrl).did, purpose: 'authentication' },
    );
  } else if (checkForm(own, proof)) {
    const attempt = await tryKeys(proof, [signerKey(undefined, SIGNING, () => jwk as PublicJwk)], 'authentication');
    if (attempt.outcome === 'unsupported') own.unknown('holder', 'ALGORITHM_UNSUPPORTED', attempt.problem, 'cnf');
    else if (attempt.outcome === 'cut-off') own.fail('signature', 'SIGNATURE_MALFORMED', attempt.problem);
    else if (attempt.outcome !== 'signed')
      own.fail('holder', 'HOLDER_MISMATCH', 'The key-binding JWT was not signed by the key in cnf.');
  }
}
