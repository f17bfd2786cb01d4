import { Buffer } from 'node:buffer';
import { createHash } from 'node:crypto';
import { asksFor } from '@shared/policy';
import { readOnce, type CheckContext } from '../checks/context';
import { Findings, says, type Words } from '../checks/findings';
import { answerOrUnknown } from '../checks/references';
import { isObject, listOf, parseJson, textOf, valueAt } from '../json';
import type { JsonObject } from '../records';
import type { Proof } from '../signatures/proof';
import type { SignerKey } from '../signatures/signer-keys';
import { tryKeys } from '../signatures/try-keys';
import { attributesOf, jwkOfCertificate, type Certificate } from './certificate';
import {
  CHAIN_FIELD as FIELD,
  checkAnchored,
  keysOfCertificate,
  readChain,
  refuseChain,
  UNSUPPORTED_KEY,
} from './certified-signer';
import { findAnchor, type Chain, type Unanchored } from './find-anchor';
import { signerFault } from './fitness';

/** A did:elsi's key is in the token's certificate, and counts only once the policy's anchors or service vouch for it. */
export async function elsiKeys(
  context: CheckContext,
  findings: Findings,
  organisation: string,
  proof: Proof,
): Promise<{ keys: SignerKey[] } | undefined> {
  const invalid = (message: Words) => void findings.fail('key', 'CERTIFICATE_INVALID', message, FIELD);
  const { header } = proof;
  if (!header) return void findings.unknown('key', 'DID_METHOD_UNSUPPORTED', 'A did:elsi is supported in JWTs only.');
  if (listOf(header.x5c).length === 0 && (header.x5u !== undefined || thumbprintsIn(header).length > 0)) {
    const message = 'The header names its certificate without bringing it, which is not supported.';
    return void findings.unknown('key', 'FORMAT_UNSUPPORTED', message, FIELD);
  }
  const chain = readChain(context, header.x5c);
  if (!chain) return void refuseChain(findings);
  const [own] = chain;
  const named = attributesOf(own, 'organisationIdentifier');
  if (named.length !== 1 || named[0] !== organisation) {
    return invalid(
      says`The certificate is for the organisation ${{ found: named.join(', ') }}, and the DID names ${{ expected: organisation }}.`,
    );
  }
  const keys = readOnce(context, keysOfCertificate, own);
  if (keys.length === 0) return void findings.unknown('key', 'ALGORITHM_UNSUPPORTED', UNSUPPORTED_KEY, FIELD);
  // No host is told about a token that its own certificate's key did not sign. The caller says what is wrong with it.
  if ((await tryKeys(proof, keys, 'assertionMethod')).outcome !== 'signed') return { keys };

  const { time, policy } = context;
  const ownFault: Unanchored | undefined = signerFault(own, time);
  // A qualified certificate says who signed, and makes nobody an issuer unless the policy says that this is enough.
  const kinds = asksFor(policy, 'eidas-certificate') ? (['qualified-certificate'] as const) : [];
  const found = ownFault ?? (await findAnchor(context, chain, { kinds }));
  if ('path' in found) {
    findings.adopt(await checkAnchored(context, chain, found));
    return { keys };
  }
  if (ownFault?.status !== 'fail' && policy.validationService) {
    if (!isOnlySigner(chain, header)) return invalid("The header gives more than one certificate as the signer's.");
    return (await isVouchedFor(context, findings, policy.validationService, proof)) ? { keys } : undefined;
  }
  findings[found.status]('key', found.code, found.message, FIELD);
  return found.isUnvouched ? { keys } : undefined;
}

/** The three ways in which JAdES names the signer's certificate by a digest (`digVal`). */
function thumbprintsIn(header: JsonObject): JsonObject[] {
  const sha256 = header['x5t#S256'];
  const stated = [sha256 && { digVal: sha256 }, header['x5t#o'], listOf(header.sigX5ts)[0]];
  return stated.filter(isObject);
}

/**
 * A validation service finds the signer's certificate by its thumbprint or its key. It could vouch for a real one,
 * while the first in the header is homemade for the same key and names another organisation.
 */
function isOnlySigner([own, ...others]: Chain, header: JsonObject): boolean {
  const digests = ['sha256', 'sha384', 'sha512'].map((hash) => createHash(hash).update(own.der).digest());
  const isOwn = ({ digVal }: JsonObject) =>
    digests.some((digest) => digest.equals(Buffer.from(textOf(digVal) ?? '', 'base64url')));
  const keyOf = (certificate: Certificate) =>
    JSON.stringify(jwkOfCertificate(certificate) ?? certificate.structure.subjectPublicKeyInfo.toString('base64'));
  const hasTwin = others.some((other) => other.fingerprint !== own.fingerprint && keyOf(other) === keyOf(own));
  return !hasTwin && thumbprintsIn(header).every(isOwn);
}

async function isVouchedFor(
  context: CheckContext,
  findings: Findings,
  url: string,
  { data, signature }: Proof,
): Promise<boolean> {
  const token = `${data}.${Buffer.from(signature).toString('base64url')}`;
  const body = {
    signedDocument: { bytes: Buffer.from(token).toString('base64'), name: 'RemoteDocument' },
    tokenExtractionStrategy: 'NONE',
  };
  const answer = await context.evidence.request({ url, accept: 'application/json', body, configured: true });
  const text = answerOrUnknown(findings, answer, { check: 'key', what: "The validation service's report" })?.body;
  if (text === undefined) return false;
  const report = parseJson(text);
  const [all, valid] = ['signaturesCount', 'validSignaturesCount'].map((name) =>
    valueAt(report, `simpleReport.${name}`),
  );
  if (typeof all !== 'number' || typeof valid !== 'number') {
    findings.unknown('key', 'HOST_UNAVAILABLE', 'The validation service did not answer with a report.');
  } else if (all <= 0 || valid !== all) {
    findings.fail('key', 'CERTIFICATE_UNTRUSTED', 'The validation service does not vouch for the signature.', FIELD);
  } else return true;
  return false;
}
