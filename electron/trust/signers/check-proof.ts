import { readOnce, type CheckContext } from '../checks/context';
import { Findings, says, type Words } from '../checks/findings';
import { registryUnavailable } from '../checks/references';
import { isSameParty, splitDidUrl } from '../did/parse';
import { checkForm, WITHOUT_KEY, type CheckedProof, type Proof } from '../signatures/proof';
import { signerKeysOf, type SignerKey } from '../signatures/signer-keys';
import { refuseSignature, tryKeys, type Attempt } from '../signatures/try-keys';
import { secondsOf } from '../time';
import { isByEndedKey } from './ended-key';
import { findKeys, type OtherNetwork } from './find-keys';
import { checkHandedOver } from './handed-over';
import type { KeySet, Signer } from './key-set';

export type CheckProof = (context: CheckContext, otherNetwork?: OtherNetwork) => Promise<CheckedProof>;

interface KeyName {
  fragment?: string;
  /** It has no `#`, so it may be no fragment at all. */
  isBare?: boolean;
  /** The whole name, by which a JWK set may list it. */
  kid?: string;
}

interface Search {
  attempt: Attempt;
  /** The token's own date, if the key was allowed to sign then and is no longer. */
  retired?: number;
  gap?: string;
}

const ENDED = 'The key that signed the token was revoked, or has expired.';
const KEYLESS = 'The signer lists no key at all.';
const SIGNS = { assertionMethod: 'credentials', authentication: 'presentations' };

/** Two checks: `signature`, whether a key of the signer made it, and `key`, whether that key may sign this. */
export async function checkProof(
  context: CheckContext,
  proof: Proof,
  signer: Signer,
  otherNetwork?: OtherNetwork,
): Promise<CheckedProof> {
  const findings = new Findings();
  const { did, purpose } = signer;
  const isCheckable = checkForm(findings, proof);
  const withoutKey = (message: string): CheckedProof => {
    const cause = findings.checks.findLast(({ id }) => id === 'key');
    if (!isCheckable || !cause?.code) return { findings };
    if (cause.code === 'DID_MALFORMED') findings.fail('signature', cause.code, 'No key can belong to such a signer.');
    else findings.unknown('signature', cause.code, message);
    return { findings };
  };
  if (did === undefined) {
    findings.failPlainly('key', 'SIGNER_UNKNOWN');
    return withoutKey('The signature could not be checked, as the signer is unknown.');
  }

  const name = readKeyName(findings, proof, did);
  const keySet = await findKeys(context, findings, did, signer, proof, otherNetwork);
  if (!keySet) return withoutKey(WITHOUT_KEY);
  if (!isCheckable) return { findings };

  let candidates = named(keySet.keys, name);
  if (candidates.length === 0 && keySet.isOneKey) {
    const message = "The token gives its key another name than the signer's one key has.";
    findings.warn('KID_INCOMPLETE', message, proof.kidField);
    candidates = keySet.keys;
  }
  const today = await tryKeys(proof, candidates, purpose);
  // The registry never gives one id to two keys, so the past cannot mend a signature that the named key did not make.
  const isNamed = name.fragment !== undefined && candidates[0]?.fragment === name.fragment;
  const isSettled = today.outcome === 'signed' ? today.isAuthorised : isNamed;
  const mayHaveRetired = !isSettled && keySet.document && purpose === 'assertionMethod';
  const { attempt, retired, gap }: Search = mayHaveRetired
    ? await searchPast(context, proof, { ...signer, did }, name, today)
    : { attempt: today };
  const refuseKey = keyRefusal(findings, proof, gap);

  const isMissing = attempt.outcome === 'no-key' || (attempt.outcome !== 'signed' && name.fragment === undefined);
  const mayHaveEnded = isMissing && keySet.document && gap === undefined;
  if (mayHaveEnded && (await isByEndedKey(context, proof, did, signer, name.fragment))) {
    findings.pass('signature', `The ${proof.alg} signature was made by a key that the signer once had.`);
    refuseKey('KEY_REVOKED', keySet.keys.length === 0 ? `${ENDED} ${KEYLESS}` : ENDED);
    return { findings };
  }

  switch (attempt.outcome) {
    case 'signed':
      findings.pass('signature', `The ${proof.alg} signature was made by the signer's key.`);
      findings.adopt(await checkKeyUse(context, proof, { did, purpose }, keySet, { attempt, retired, gap }));
      findings.otherwisePass('key', `The key belongs to the signer and is in ${purpose}.`);
      if (findings.faults.some(({ code }) => code === 'KEY_HANDED_OVER')) return { findings };
      return { findings, key: attempt.isAuthorised ? attempt.jwk : undefined };
    case 'no-key': {
      // A DID is registered with a key, so one that has none today has lost them all.
      const hasLostAll = keySet.document && context.options.at === undefined;
      if (keySet.keys.length > 0) refuseKey('KEY_NOT_FOUND', unlisted(name));
      else if (hasLostAll) refuseKey('KEY_REVOKED', `${KEYLESS} Each that it had was revoked, or has expired.`);
      else refuseKey('KEY_NOT_FOUND', KEYLESS);
      const other = await tryKeys(proof, keySet.keys, purpose);
      if (other.outcome === 'signed') findings.pass('signature', 'Another key of the signer made the signature.');
      else withoutKey('The signature could not be checked without the key that it names.');
      return { findings };
    }
    case 'unsupported':
      findings.unknown('key', 'ALGORITHM_UNSUPPORTED', attempt.problem);
      return withoutKey("The signature could not be checked with the signer's key.");
    default:
      if (gap !== undefined) {
        refuseKey('KEY_NOT_FOUND', unlisted(name));
        return withoutKey("None of the signer's present keys made the signature.");
      }
      return { findings: refuseSignature(findings, attempt) };
  }
}

/** Where the signer's earlier keys could not be read (`gap`), one of them might have done, so nothing is certain. */
function keyRefusal(findings: Findings, { kidField }: Proof, gap: string | undefined) {
  return (code: 'KEY_NOT_FOUND' | 'KEY_NOT_AUTHORISED' | 'KEY_REVOKED', message: Words) => {
    if (gap === undefined) findings.fail('key', code, message, kidField);
    else registryUnavailable(findings, gap, { check: 'key', what: says`${message} Its earlier keys` });
  };
}

/** Whether the key that made the signature was allowed to. */
async function checkKeyUse(
  context: CheckContext,
  proof: Proof,
  { did, purpose }: Signer & { did: string },
  { document }: KeySet,
  { attempt, retired, gap }: Search & { attempt: { outcome: 'signed' } },
): Promise<Findings> {
  const findings = new Findings();
  const refuseKey = keyRefusal(findings, proof, gap);
  // Judged as of its issue too, a credential has only its own word for its date. A held status list was seen then.
  const isAtOwnDate = context.options.atIssue && purpose === 'assertionMethod' && context.listDepth === 0;
  if ((attempt.key.endsAt ?? Infinity) <= context.time && !attempt.isAuthorised) refuseKey('KEY_REVOKED', ENDED);
  else if (!attempt.isAuthorised)
    refuseKey('KEY_NOT_AUTHORISED', says`The key may not sign ${SIGNS[purpose]}: it is not in ${{ purpose }}.`);
  else if (retired !== undefined) {
    const message = says`The key is no longer in ${{ purpose }}. It was at ${{ issuedAt: retired }}, when the signer says it signed.`;
    findings.warn('KEY_RETIRED', message, proof.kidField);
  }
  if (document && attempt.isAuthorised && (retired !== undefined || isAtOwnDate))
    findings.adopt(await checkHandedOver(context, proof, document, attempt.key.fragment));
  if (document && attempt.key.revokedSince) {
    const { at, from } = attempt.key.revokedSince;
    const message = says`The key of ${{ did }} was revoked at ${{ date: at }}, with effect from ${{ since: from }}. Whoever holds it can put any date on a token.`;
    findings.warn('KEY_REVOKED_SINCE', message, proof.kidField);
  }
  return findings;
}

function unlisted({ fragment }: KeyName): Words {
  return says`The signer lists no key ${fragment === undefined ? 'that fits' : says`named "${{ keyId: fragment }}"`}.`;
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
    const message = says`The token names a key of "${{ otherDid: did }}", who is not its signer.`;
    findings.fail('key', 'KEY_FOREIGN', message, kidField);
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
  context: CheckContext,
  proof: Proof,
  { did, purpose, at: signedAt }: Signer & { did: string },
  name: KeyName,
  today: Attempt,
): Promise<Search> {
  let attempt = today;
  const { at, now } = context.options;
  const isSignedBy = (moment?: Date) => moment !== undefined && (signedAt ?? -Infinity) <= secondsOf(moment);
  const claimed = signedAt !== undefined && [now, at].some(isSignedBy) ? new Date(signedAt * 1000) : undefined;
  let gap: string | undefined;
  // The keys of a moment say nothing of what was signed after it, perhaps by a thief.
  for (const moment of [isSignedBy(at) ? at : undefined, claimed]) {
    const answer = moment && (await context.evidence.didDocument(did, moment));
    if (answer?.state === 'unavailable') gap = answer.reason;
    if (answer?.state !== 'found' || answer.value.id !== did) continue;
    const then = await tryKeys(proof, named(readOnce(context, signerKeysOf, answer.value), name), purpose);
    if (then.outcome === 'signed' && then.isAuthorised)
      return { attempt: then, retired: moment === at ? undefined : signedAt };
    if (attempt.outcome !== 'signed' && then.outcome !== 'no-key') attempt = then;
  }
  return { attempt, gap };
}
