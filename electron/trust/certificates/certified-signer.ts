import { boundedCache, perObject } from '../cache';
import { listOf } from '../json';
import { LIMITS } from '../limits';
import type { PublicJwk } from '../records';
import { checkForm, refuseSignature, type Proof } from '../signers/check-proof';
import { signerKey, SIGNING, type SignerKey } from '../signers/signer-keys';
import { tryKeys } from '../signers/try-keys';
import { quoted, shown, type Findings } from '../verify/findings';
import type { Inquiry } from '../verify/inquiry';
import { jwkOfCertificate, nameOf, readCertificate, type Certificate } from './certificate';
import { findAnchor, type Anchored, type Chain, type Unanchored } from './find-anchor';
import { signerFault } from './fitness';
import { kindsOf } from './kinds';
import { checkRevocation } from './revocation';

export const CHAIN_FIELD = 'header.x5c';

export interface CertificateUse {
  /** The credential's, which decide what kind of listed service may vouch for it. */
  types: string[];
  /** Set for a status list: the `x5c` of the credential that cites it. */
  statusOf?: unknown[];
}

const chains = boundedCache<{ chain?: Chain }>({ entries: 512 });

/** Undefined unless there are certificates, not too many, and each can be read. */
export function readChain(x5c: unknown): Chain | undefined {
  const stated = listOf(x5c);
  if (stated.length > LIMITS.certificates || stated.some((one) => typeof one !== 'string' || one.includes(',')))
    return undefined;
  return chains.remember(stated.join(), () => {
    const [own, ...others] = stated.map(readCertificate);
    return own && others.every((other) => other !== undefined) ? { chain: [own, ...others] } : {};
  }).chain;
}

/** The subject of the first certificate, who is the signer. */
export function signerNameOf(x5c: unknown): string | undefined {
  return readChain(x5c)?.[0].subject;
}

export function refuseChain(findings: Findings): void {
  const message = `The signer's certificates are missing, cannot be read, or are more than ${LIMITS.certificates}.`;
  findings.fail('key', 'CERTIFICATE_INVALID', message, CHAIN_FIELD);
}

/** Empty if its kind of key is not supported. */
export const keysOfCertificate = perObject((certificate: Certificate): SignerKey[] => {
  const jwk = jwkOfCertificate(certificate);
  return jwk ? [signerKey(undefined, SIGNING, () => jwk)] : [];
});

/**
 * Records two checks: `signature`, whether the key in the signer's certificate made it, and `key`, whether anybody
 * vouches for that certificate. Gives the key when both pass.
 */
export async function checkCertifiedProof(
  inquiry: Inquiry,
  proof: Proof,
  use: CertificateUse,
): Promise<PublicJwk | undefined> {
  const chain = readChain(proof.header?.x5c);
  const isCheckable = checkForm(inquiry, proof);
  if (!chain) {
    refuseChain(inquiry);
    if (isCheckable)
      inquiry.unknown(
        'signature',
        'CERTIFICATE_INVALID',
        "The signature could not be checked without the signer's key.",
      );
    return undefined;
  }
  const key = isCheckable ? await checkSignature(inquiry, proof, chain[0]) : undefined;
  if (!key) return undefined;

  const found = signerFault(chain[0], inquiry.of.time) ?? (await findVoucher(inquiry, chain, use));
  if (!('path' in found)) {
    const { status, code, message } = found;
    return void inquiry[status]('key', code, message, CHAIN_FIELD);
  }
  return (await checkAnchored(inquiry, chain, found)) ? key : undefined;
}

async function checkSignature(inquiry: Inquiry, proof: Proof, own: Certificate): Promise<PublicJwk | undefined> {
  const attempt = await tryKeys(proof, keysOfCertificate(own), 'assertionMethod');
  if (attempt.outcome === 'signed') {
    inquiry.pass('signature', `The ${proof.alg} signature was made by the key of ${nameOf(own)}.`);
    return attempt.jwk;
  }
  if (attempt.outcome !== 'no-key' && attempt.outcome !== 'unsupported') refuseSignature(inquiry, attempt);
  else inquiry.unknown('signature', 'ALGORITHM_UNSUPPORTED', "The certificate's kind of key is not supported.");
  return undefined;
}

/** A status list comes from under its credential's anchor, or from the revocation service of the same listed entity. */
async function findVoucher(inquiry: Inquiry, chain: Chain, use: CertificateUse): Promise<Anchored | Unanchored> {
  const kinds = kindsOf(use.types);
  const own = await findAnchor(inquiry, chain, { kinds });
  if (!use.statusOf) return own;
  const issuers = readChain(use.statusOf);
  const issuer = issuers && (await findAnchor(inquiry, issuers, { kinds }));
  if (issuer && 'path' in issuer) {
    const [ownAnchor, anchor] = [own, issuer].map((one) => 'path' in one && one.path.certificates.at(-1)?.fingerprint);
    if (ownAnchor === anchor) return own;
    const service = await findAnchor(inquiry, chain, { kinds, role: 'revocation' });
    const [from, of] = ['path' in service ? service.listing : undefined, issuer.listing];
    if (from && of && from.list.name === of.list.name && from.service.entity === of.service.entity) return service;
  }
  const message = `It is well signed by ${nameOf(chain[0])}, who is not known to speak for the credential's issuer.`;
  return { status: 'unknown', code: 'STATUS_SIGNER_UNPROVEN', message };
}

/** Records the `key` check of a signer whose path is sound, which only a revocation can still fail. */
export async function checkAnchored(inquiry: Inquiry, chain: Chain, found: Anchored): Promise<boolean> {
  const { path, listing } = found;
  const anchor = path.certificates.at(-1) ?? chain[0];
  if (chain.slice(1).some(({ fingerprint }) => fingerprint === anchor.fingerprint))
    inquiry.warn(
      'ROOT_IN_CHAIN',
      'The token brings its trust anchor along. That is not why it is trusted.',
      CHAIN_FIELD,
    );
  if (!(await checkRevocation(inquiry, path, { check: 'key', field: CHAIN_FIELD }))) return false;
  const end = listing
    ? `${shown(listing.service.entity)} in the trusted list ${quoted(listing.list.name)}`
    : `the trust anchor ${nameOf(anchor)}`;
  inquiry.pass('key', `The signer's certificate leads to ${end}.`);
  return true;
}
