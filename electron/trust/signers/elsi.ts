import { Buffer } from 'node:buffer';
import { createHash } from 'node:crypto';
import { perObject } from '../cache';
import { isObject, listOf, parseJson, textOf, valueAt } from '../json';
import { LIMITS } from '../limits';
import type { JsonObject } from '../records';
import { quoted } from '../verify/findings';
import type { Inquiry } from '../verify/inquiry';
import { bodyOrUnknown } from '../verify/references';
import {
  jwkOfCertificate,
  organisationOf,
  pathFault,
  readCertificate,
  readPem,
  signerFault,
  type Certificate,
} from './certificates';
import type { Proof } from './check-proof';
import type { KeySet } from './find-keys';
import { signerKey, SIGNING } from './signer-keys';

const FIELD = 'header.x5c';

const anchorsOf = perObject((texts: string[]) => texts.flatMap(readPem).filter((anchor) => anchor !== undefined));

const keysOf = perObject((certificate: Certificate): KeySet | null => {
  const jwk = jwkOfCertificate(certificate);
  return jwk ? { keys: [signerKey(undefined, SIGNING, () => jwk)] } : null;
});

/** A did:elsi's key is in the token's certificate, and counts only once the policy's anchors or service vouch for it. */
export async function elsiKeys(inquiry: Inquiry, organisation: string, proof: Proof): Promise<KeySet | undefined> {
  const invalid = (message: string) => void inquiry.fail('key', 'CERTIFICATE_INVALID', message, FIELD);
  if (!proof.header)
    return void inquiry.unknown('key', 'DID_METHOD_UNSUPPORTED', 'A did:elsi is supported in JWTs only.');
  const stated = listOf(proof.header.x5c);
  if (stated.length === 0 && (proof.header.x5u !== undefined || thumbprintsIn(proof.header).length > 0)) {
    const message = 'The header names its certificate without bringing it, which is not supported.';
    return void inquiry.unknown('key', 'FORMAT_UNSUPPORTED', message, FIELD);
  }
  if (stated.length > LIMITS.certificates)
    return invalid(`The header has more than ${LIMITS.certificates} certificates.`);
  const chain = stated.map(readCertificate).filter((certificate) => certificate !== undefined);
  const [own] = chain;
  if (!own || chain.length < stated.length)
    return invalid('A did:elsi must bring its certificates in the header, and none can be read.');

  const named = organisationOf(own);
  if (named.length !== 1 || named[0] !== organisation) {
    return invalid(
      `The certificate is for the organisation ${quoted(named.join(', '))}, and the DID names ${quoted(organisation)}.`,
    );
  }
  const { time, policy } = inquiry.of;
  const anchors = policy.trustAnchors ? anchorsOf(policy.trustAnchors) : [];
  const ownFault = signerFault(own, time);
  const fault = ownFault ?? pathFault(chain, anchors, time);

  if (!fault) {
    inquiry.warn(
      'REVOCATION_UNCHECKED',
      "The signer's certificate leads to a trust anchor. Whether it was revoked was not checked.",
      FIELD,
    );
  } else if (ownFault?.status !== 'fail' && policy.validationService) {
    if (!isOnlySigner(own, chain, proof.header))
      return invalid("The header gives more than one certificate as the signer's.");
    if (!(await isVouchedFor(inquiry, policy.validationService, proof))) return undefined;
  } else if (!ownFault && anchors.length === 0) {
    const message = `The policy ${quoted(policy.name)} has no trust anchor or validation service to check a certificate with.`;
    return void inquiry.unknown('key', 'CERTIFICATE_UNTRUSTED', message, FIELD);
  } else return void inquiry.checks.push({ id: 'key', ...fault, field: FIELD });

  return (
    keysOf(own) ??
    void inquiry.unknown('key', 'ALGORITHM_UNSUPPORTED', "The certificate's kind of key is not supported.", FIELD)
  );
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
function isOnlySigner(own: Certificate, chain: Certificate[], header: JsonObject): boolean {
  const digests = ['sha256', 'sha384', 'sha512'].map((hash) =>
    createHash(hash).update(Buffer.from(own.rawData)).digest(),
  );
  const isOwn = ({ digVal }: JsonObject) =>
    digests.some((digest) => digest.equals(Buffer.from(textOf(digVal) ?? '', 'base64url')));
  const keyOf = (certificate: Certificate) =>
    JSON.stringify(jwkOfCertificate(certificate) ?? certificate.publicKey.toString('base64'));
  const hasTwin = chain.some((other) => !other.equal(own) && keyOf(other) === keyOf(own));
  return !hasTwin && thumbprintsIn(header).every(isOwn);
}

async function isVouchedFor(inquiry: Inquiry, url: string, { data, signature }: Proof): Promise<boolean> {
  const token = `${data}.${Buffer.from(signature).toString('base64url')}`;
  const body = {
    signedDocument: { bytes: Buffer.from(token).toString('base64'), name: 'RemoteDocument' },
    tokenExtractionStrategy: 'NONE',
  };
  const answer = await inquiry.request({ url, accept: 'application/json', body, configured: true });
  const text = bodyOrUnknown(inquiry, answer, { check: 'key', what: "The validation service's report" });
  if (text === undefined) return false;
  const report = parseJson(text);
  const [all, valid] = ['signaturesCount', 'validSignaturesCount'].map((name) =>
    valueAt(report, `simpleReport.${name}`),
  );
  if (typeof all !== 'number' || typeof valid !== 'number') {
    inquiry.unknown('key', 'HOST_UNAVAILABLE', 'The validation service did not answer with a report.');
  } else if (all <= 0 || valid !== all) {
    inquiry.fail('key', 'CERTIFICATE_UNTRUSTED', 'The validation service does not vouch for the signature.', FIELD);
  } else return true;
  return false;
}
