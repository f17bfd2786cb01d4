import { readOnce, type CheckContext } from '../checks/context';
import { Findings, says } from '../checks/findings';
import { listOf } from '../json';
import { LIMITS } from '../limits';
import { checkForm, WITHOUT_KEY, type CheckedProof, type Proof } from '../signatures/proof';
import { signerKey, SIGNING, type SignerKey } from '../signatures/signer-keys';
import { refuseSignature, tryKeys } from '../signatures/try-keys';
import { jwkOfCertificate, knownCertificate, nameOf, type Certificate } from './certificate';
import { findAnchor, type Anchored, type Chain, type Unanchored } from './find-anchor';
import { signerFault } from './fitness';
import { kindsOf } from './kinds';
import { checkRevocation } from './revocation';

export const CHAIN_FIELD = 'header.x5c';
export const UNSUPPORTED_KEY = "The certificate's kind of key is not supported.";

export interface CertificateUse {
  /** The credential's, which decide what kind of listed service may vouch for it. */
  types: string[];
  /** Set for a status list: the `x5c` of the credential that cites it. */
  statusOf?: unknown[];
}

/** Undefined unless there are certificates, not too many, and each can be read. */
export function readChain(context: CheckContext, x5c: unknown): Chain | undefined {
  const stated = listOf(x5c);
  if (stated.length > LIMITS.certificates || stated.some((one) => typeof one !== 'string' || one.includes(',')))
    return undefined;
  const [own, ...others] = stated.map((one) => knownCertificate(context, String(one)));
  return own && others.every((other) => other !== undefined) ? [own, ...others] : undefined;
}

export function refuseChain(findings: Findings): void {
  const message = says`The signer's certificates are missing, cannot be read, or are more than ${{ limit: LIMITS.certificates }}.`;
  findings.fail('key', 'CERTIFICATE_INVALID', message, CHAIN_FIELD);
}

/** Empty if its kind of key is not supported. */
export function keysOfCertificate(certificate: Certificate): SignerKey[] {
  const jwk = jwkOfCertificate(certificate);
  return jwk ? [signerKey(undefined, SIGNING, () => jwk)] : [];
}

/** Two checks: `signature`, whether the key in the signer's certificate made it, and `key`, whether anybody vouches for that. */
export async function checkCertifiedProof(
  context: CheckContext,
  proof: Proof,
  use: CertificateUse,
): Promise<CheckedProof> {
  const findings = new Findings();
  const chain = readChain(context, proof.header?.x5c);
  const isCheckable = checkForm(findings, proof);
  if (!chain) {
    refuseChain(findings);
    return { findings: isCheckable ? findings.unknown('signature', 'CERTIFICATE_INVALID', WITHOUT_KEY) : findings };
  }
  const key = isCheckable ? await checkSignature(context, findings, proof, chain[0]) : undefined;
  if (!key) return { findings };

  const found = signerFault(chain[0], context.time) ?? (await findVoucher(context, chain, use));
  if ('path' in found) findings.adopt(await checkAnchored(context, chain, found));
  else findings[found.status]('key', found.code, found.message, CHAIN_FIELD);
  return { findings, key: findings.verdict === 'valid' ? key : undefined };
}

async function checkSignature(context: CheckContext, findings: Findings, proof: Proof, own: Certificate) {
  const attempt = await tryKeys(proof, readOnce(context, keysOfCertificate, own), 'assertionMethod');
  if (attempt.outcome === 'signed') {
    findings.pass('signature', `The ${proof.alg} signature was made by the key of ${nameOf(own)}.`);
    return attempt.jwk;
  }
  if (attempt.outcome !== 'no-key' && attempt.outcome !== 'unsupported') refuseSignature(findings, attempt);
  else findings.unknown('signature', 'ALGORITHM_UNSUPPORTED', UNSUPPORTED_KEY);
  return undefined;
}

/** A status list comes from under its credential's anchor, or from the revocation service of the same listed entity. */
async function findVoucher(context: CheckContext, chain: Chain, use: CertificateUse): Promise<Anchored | Unanchored> {
  const kinds = kindsOf(use.types);
  const own = await findAnchor(context, chain, { kinds });
  if (!use.statusOf) return own;
  const issuers = readChain(context, use.statusOf);
  const issuer = issuers && (await findAnchor(context, issuers, { kinds }));
  if (issuer && 'path' in issuer) {
    const [ownAnchor, anchor] = [own, issuer].map((one) => 'path' in one && one.path.certificates.at(-1)?.fingerprint);
    if (ownAnchor === anchor) return own;
    const service = await findAnchor(context, chain, { kinds, role: 'revocation' });
    const [from, of] = ['path' in service ? service.listing : undefined, issuer.listing];
    if (from && of && from.list.name === of.list.name && from.service.entity === of.service.entity) return service;
  }
  const message = says`It is well signed by ${nameOf(chain[0])}, who is not known to speak for the credential's issuer.`;
  return { status: 'unknown', code: 'STATUS_SIGNER_UNPROVEN', message };
}

/** The `key` check of a signer whose path is sound, which only a revocation can still fail. */
export async function checkAnchored(context: CheckContext, chain: Chain, found: Anchored): Promise<Findings> {
  const { path, listing } = found;
  const findings = await checkRevocation(context, path, { check: 'key', field: CHAIN_FIELD });
  const anchor = path.certificates.at(-1) ?? chain[0];
  if (chain.slice(1).some(({ fingerprint }) => fingerprint === anchor.fingerprint)) {
    const message = 'The token brings its trust anchor along. That is not why it is trusted.';
    findings.warn('ROOT_IN_CHAIN', message, CHAIN_FIELD);
  }

  const end = listing
    ? says`${{ name: listing.service.entity }} in the trusted list "${{ list: listing.list.name }}"`
    : says`the trust anchor ${nameOf(anchor)}`;
  return findings.otherwisePass('key', says`The signer's certificate leads to ${end}.`);
}
