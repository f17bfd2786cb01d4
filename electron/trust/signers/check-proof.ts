import { isSameParty, splitDidUrl } from '../did/parse';
import type { OtherNetwork } from '../formats/opened';
import { ALGORITHMS } from '../keys/public-key';
import type { JsonObject, PublicJwk } from '../records';
import { isoOf, secondsOf } from '../time';
import { quoted, sentence, type Findings } from '../verify/findings';
import type { Inquiry } from '../verify/inquiry';
import { findKeys } from './find-keys';
import { signerKeysOf, type SignerKey } from './signer-keys';
import { tryKeys, type Attempt } from './try-keys';

/** A signature and the bytes that it covers, whatever the format. */
export interface Proof {
  alg: unknown;
  kid: unknown;
  kidField: string;
  /** For a compact JWS, its signing input as text. */
  data: Uint8Array | string;
  signature: Uint8Array;
  /** Why no key can have made this signature. */
  malformed?: string;
  /** A JWS's protected header. */
  header?: JsonObject;
  /** For a JWS in JSON, the whole of it. */
  json?: string;
  /** The result for each key that was tried. */
  tried: Map<string, boolean>;
}

/** Records the `signature` and `key` checks, and gives the key that signed. */
export type CheckProof = (inquiry: Inquiry, otherNetwork?: OtherNetwork) => Promise<PublicJwk | undefined>;

export interface Signer {
  did?: string;
  purpose: 'assertionMethod' | 'authentication';
  /** When a credential says it was signed, in seconds. A key that was authorised then will do. */
  at?: number;
  /** The format lets an issuer be an https URL, which publishes its keys. */
  hasMetadata?: boolean;
}

interface KeyName {
  fragment?: string;
  /** It has no `#`, so it may be no fragment at all. */
  isBare?: boolean;
  /** The whole name, by which a JWK set may list it. */
  kid?: string;
}

interface Search {
  attempt: Attempt;
  retired?: number;
  gap?: string;
}

const ENDED = 'The key that signed the token was revoked, or has expired.';
const KEYLESS = 'The signer lists no key at all.';
const SIGNS = { assertionMethod: 'credentials', authentication: 'presentations' };

/**
 * Records two checks: `signature`, whether a key of the signer made it, and `key`, whether that key may sign this.
 * Gives the key when both pass.
 */
export async function checkProof(
  inquiry: Inquiry,
  proof: Proof,
  signer: Signer,
  otherNetwork?: OtherNetwork,
): Promise<PublicJwk | undefined> {
  const { did, purpose } = signer;
  const isCheckable = checkForm(inquiry, proof);
  const withoutKey = (message: string) => {
    const cause = inquiry.checks.findLast(({ id }) => id === 'key');
    if (!isCheckable || !cause?.code) return undefined;
    if (cause.code === 'DID_MALFORMED') inquiry.fail('signature', cause.code, 'No key can belong to such a signer.');
    else inquiry.unknown('signature', cause.code, message);
  };
  if (did === undefined) {
    inquiry.fail('key', 'SIGNER_UNKNOWN', 'The token does not say who signed it.');
    return withoutKey('The signature could not be checked, as the signer is unknown.');
  }

  const name = readKeyName(inquiry, proof, did);
  const keySet = await findKeys(inquiry, did, signer, proof, otherNetwork);
  if (!keySet) return withoutKey("The signature could not be checked without the signer's key.");
  if (!isCheckable) return undefined;

  let candidates = named(keySet.keys, name);
  if (candidates.length === 0 && keySet.isOneKey) {
    inquiry.warn(
      'KID_INCOMPLETE',
      "The token gives its key another name than the signer's one key has.",
      proof.kidField,
    );
    candidates = keySet.keys;
  }
  const today = await tryKeys(proof, candidates, purpose);
  // The registry never gives one id to two keys, so the past cannot mend a signature that the named key did not make.
  const isNamed = name.fragment !== undefined && candidates[0]?.fragment === name.fragment;
  const isSettled = today.outcome === 'signed' ? today.isAuthorised : isNamed;
  const mayHaveRetired = !isSettled && keySet.hasHistory && purpose === 'assertionMethod';
  const { attempt, retired, gap }: Search = mayHaveRetired
    ? await searchPast(inquiry, proof, { ...signer, did }, name, today)
    : { attempt: today };
  const missing = (code: 'KEY_NOT_FOUND' | 'KEY_NOT_AUTHORISED' | 'KEY_REVOKED', message: string) => {
    if (gap === undefined) return inquiry.fail('key', code, message, proof.kidField);
    inquiry.unknown('key', 'REGISTRY_UNAVAILABLE', `${message} Its earlier keys could not be read. ${sentence(gap)}`);
  };

  const isMissing = attempt.outcome === 'no-key' || (attempt.outcome !== 'signed' && name.fragment === undefined);
  const mayHaveEnded = isMissing && keySet.hasHistory && gap === undefined;
  if (mayHaveEnded && (await (await import('./ended-key')).isByEndedKey(inquiry, proof, did, signer, name.fragment))) {
    inquiry.pass('signature', `The ${proof.alg} signature was made by a key that the signer once had.`);
    missing('KEY_REVOKED', keySet.keys.length === 0 ? `${ENDED} ${KEYLESS}` : ENDED);
    return undefined;
  }

  switch (attempt.outcome) {
    case 'signed':
      inquiry.pass('signature', `The ${proof.alg} signature was made by the signer's key.`);
      if ((attempt.key.endsAt ?? Infinity) <= inquiry.of.time && !attempt.isAuthorised) missing('KEY_REVOKED', ENDED);
      else if (!attempt.isAuthorised)
        missing('KEY_NOT_AUTHORISED', `The key may not sign ${SIGNS[purpose]}: it is not in ${purpose}.`);
      else if (retired !== undefined) {
        const message = `The key is no longer in ${purpose}. It was at ${isoOf(retired)}, when the signer says it signed.`;
        inquiry.warn('KEY_RETIRED', message, proof.kidField);
      }
      if (keySet.hasHistory && attempt.key.revokedSince) {
        const { at, from } = attempt.key.revokedSince;
        const message = `The key of ${did} was revoked at ${at}, with effect from ${from}. Whoever holds it can put any date on a token.`;
        inquiry.warn('KEY_REVOKED_SINCE', message, proof.kidField);
      }
      inquiry.otherwisePass('key', `The key belongs to the signer and is in ${purpose}.`);
      return attempt.isAuthorised ? attempt.jwk : undefined;
    case 'no-key': {
      // A DID is registered with a key, so one that has none today has lost them all.
      const hasLostAll = keySet.hasHistory && inquiry.of.options.at === undefined;
      if (keySet.keys.length > 0) missing('KEY_NOT_FOUND', unlisted(name));
      else if (hasLostAll) missing('KEY_REVOKED', `${KEYLESS} Each that it had was revoked, or has expired.`);
      else missing('KEY_NOT_FOUND', KEYLESS);
      const other = await tryKeys(proof, keySet.keys, purpose);
      if (other.outcome === 'signed') inquiry.pass('signature', 'Another key of the signer made the signature.');
      else withoutKey('The signature could not be checked without the key that it names.');
      return undefined;
    }
    case 'unsupported':
      inquiry.unknown('key', 'ALGORITHM_UNSUPPORTED', attempt.problem);
      return withoutKey("The signature could not be checked with the signer's key.");
    default:
      if (gap !== undefined) {
        missing('KEY_NOT_FOUND', unlisted(name));
        return withoutKey("None of the signer's present keys made the signature.");
      }
      refuseSignature(inquiry, attempt);
      return undefined;
  }
}

function unlisted({ fragment }: KeyName): string {
  return `The signer lists no key ${fragment === undefined ? 'that fits' : `named ${quoted(fragment)}`}.`;
}

/** Records why a key that was tried did not make the signature. */
export function refuseSignature(findings: Findings, attempt: Attempt): void {
  if (attempt.outcome === 'unsuitable') return findings.fail('signature', 'KEY_UNSUITABLE', attempt.problem);
  if (attempt.outcome === 'cut-off') return findings.fail('signature', 'SIGNATURE_MALFORMED', attempt.problem);
  const message = 'The signature does not match: the content was changed after signing, or another key signed it.';
  findings.fail('signature', 'SIGNATURE_INVALID', message);
}

/** Whether a key could verify this at all. If not, the `signature` check says why. */
export function checkForm(findings: Findings, { alg, malformed }: Proof): boolean {
  if (typeof alg !== 'string' || /^(none|HS\d+|)$/i.test(alg)) {
    const message = `The algorithm is ${quoted(alg)}, which proves nothing about who made the token.`;
    findings.fail('signature', 'ALGORITHM_REFUSED', message, 'header.alg');
  } else if (malformed) findings.fail('signature', 'SIGNATURE_MALFORMED', malformed);
  else if (!ALGORITHMS.has(alg)) {
    findings.unknown(
      'signature',
      'ALGORITHM_UNSUPPORTED',
      `The algorithm ${quoted(alg)} is not supported.`,
      'header.alg',
    );
  } else return true;
  return false;
}

function readKeyName(findings: Findings, { kid, kidField }: Proof, signer: string): KeyName {
  const incomplete = (message: string) => findings.warn('KID_INCOMPLETE', message, kidField);
  const isDid = signer.startsWith('did:') && !signer.startsWith('did:elsi:');
  if (typeof kid !== 'string' || kid === '' || kid === signer) {
    if (isDid) incomplete("The token does not name its key, so any of the signer's keys will do.");
    return {};
  }
  const { did, fragment } = splitDidUrl(kid);
  if (did === signer) return fragment ? { fragment, kid } : {};
  // Where the signer is no DID, only its own list of keys could show that a name is another's.
  if (!signer.startsWith('did:')) return did === '' ? { fragment } : { fragment: kid, isBare: true };
  if (isSameParty(did, signer)) {
    incomplete("The token names the signer's key by another DID of that same key.");
    return {};
  }
  if (did.startsWith('did:') || (isDid && did !== '' && fragment !== '')) {
    findings.fail('key', 'KEY_FOREIGN', `The token names a key of ${quoted(did)}, who is not its signer.`, kidField);
    return {};
  }
  if (isDid) incomplete("The token names its key without a DID, so it was looked up among the signer's.");
  return did === '' ? { fragment } : { fragment: kid, isBare: true };
}

function named(keys: SignerKey[], { fragment, isBare, kid }: KeyName): SignerKey[] {
  if (fragment === undefined) return keys;
  const matches = keys.filter((key) => key.fragment === undefined || key.fragment === fragment || key.fragment === kid);
  return matches.length === 0 && isBare ? keys : matches;
}

/** A credential outlives its key: failing today's keys, those of the judged moment count, then those of its `iat`. */
async function searchPast(
  inquiry: Inquiry,
  proof: Proof,
  { did, purpose, at: signedAt }: Signer & { did: string },
  name: KeyName,
  today: Attempt,
): Promise<Search> {
  let attempt = today;
  const { at, now } = inquiry.of.options;
  const isSignedBy = (moment?: Date) => moment !== undefined && (signedAt ?? -Infinity) <= secondsOf(moment);
  const claimed = signedAt !== undefined && [now, at].some(isSignedBy) ? new Date(signedAt * 1000) : undefined;
  let gap: string | undefined;
  // The keys of a moment say nothing of what was signed after it, perhaps by a thief.
  for (const moment of [isSignedBy(at) ? at : undefined, claimed]) {
    const answer = moment && (await inquiry.didDocument(did, moment));
    if (answer?.state === 'unavailable') gap = answer.reason;
    if (answer?.state !== 'found' || answer.value.id !== did) continue;
    const then = await tryKeys(proof, named(signerKeysOf(answer.value), name), purpose);
    if (then.outcome === 'signed' && then.isAuthorised)
      return { attempt: then, retired: moment === at ? undefined : signedAt };
    if (attempt.outcome !== 'signed' && then.outcome !== 'no-key') attempt = then;
  }
  return { attempt, gap };
}
