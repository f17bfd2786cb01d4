import { createHash } from 'node:crypto';
import { Disclosure, unpackObj } from '@sd-jwt/core';
import { messageOf } from '@shared/errors/index';
import type { Disclosures } from '@shared/report';
import { says, type Findings, type Words } from '../../checks/findings';
import { isObject, refuseDeepNesting } from '../../json';
import { readJsonPart } from '../../jws/decode';
import type { JsonObject } from '../../records';

const HASHES = new Map([
  ['sha-256', 'sha256'],
  ['sha-384', 'sha384'],
  ['sha-512', 'sha512'],
]);

/** A holder who could withhold one of these would decide how the credential is checked. */
const ALWAYS_SIGNED = ['iss', 'nbf', 'exp', 'cnf', 'vct', 'vct#integrity', 'aka_vcts', 'status', '_sd_alg'];

export type Digest = (text: string) => string;

export function digestOf({ _sd_alg: name = 'sha-256' }: JsonObject): Digest | undefined {
  const algorithm = typeof name === 'string' ? HASHES.get(name) : undefined;
  return algorithm === undefined ? undefined : (text) => createHash(algorithm).update(text).digest('base64url');
}

export interface Disclosed {
  claims: JsonObject;
  disclosures?: Disclosures;
}

/** Records the `disclosures` check. If it does not pass, the claims are only those that were signed in the clear. */
export function disclose(findings: Findings, payload: JsonObject, encoded: string[]): Disclosed {
  const invalid = (message: Words): Disclosed => {
    findings.fail('disclosures', 'DISCLOSURE_INVALID', message);
    return { claims: payload };
  };
  const digest = digestOf(payload);
  if (!digest) {
    const message = says`The disclosures are hashed with ${{ found: payload._sd_alg }}, which is not supported.`;
    findings.unknown('disclosures', 'ALGORITHM_UNSUPPORTED', message, '_sd_alg');
    return { claims: payload };
  }

  const byDigest: Record<string, Disclosure> = Object.create(null);
  for (const [index, text] of encoded.entries()) {
    const parts = readJsonPart(text);
    const what = says`Disclosure ${{ position: index + 1 }}`;
    refuseDeepNesting(parts, what);
    if (parts === undefined) {
      findings.fail('disclosures', 'TOKEN_MALFORMED', says`${what} is cut off or damaged.`);
      return { claims: payload };
    }
    if (!isDisclosure(parts)) return invalid(says`${what} is not a salt, a name and a value.`);
    // The digest is of the text as received, however its JSON is spaced.
    const key = digest(text);
    if (byDigest[key]) return invalid(says`${what} is there twice.`);
    byDigest[key] = Disclosure.fromArray(parts);
  }

  let unpacked: ReturnType<typeof unpackObj>;
  try {
    unpacked = unpackObj(payload, byDigest);
  } catch (error) {
    const isUnsigned = /unreferenced/i.test(messageOf(error));
    if (isUnsigned) return invalid('A disclosure matches no digest that the issuer signed: it was changed or added.');
    return invalid(says`The disclosures do not fit the signed digests: ${{ reason: messageOf(error) }}.`);
  }
  const { _sd_alg: _hash, ...claims } = unpacked.unpackedObj as JsonObject;
  refuseDeepNesting(claims, 'What is disclosed');
  const paths = Object.keys(unpacked.disclosureKeymap);
  const reserved = ALWAYS_SIGNED.find((name) => paths.some((path) => path === name || path.startsWith(`${name}.`)));
  if (reserved) return invalid(says`${{ name: reserved }} comes in a disclosure, and must be signed in the clear.`);

  const sound = paths.length > 0 ? 'The issuer signed each disclosed claim.' : 'Nothing further is disclosed.';
  findings.pass('disclosures', sound);
  return { claims, disclosures: { disclosed: paths.sort(), withheld: withheldIn(payload, byDigest, '') } };
}

function isDisclosure(parts: unknown): parts is [string, string, unknown] {
  if (!Array.isArray(parts) || typeof parts[0] !== 'string') return false;
  const name: unknown = parts[1];
  return (
    parts.length === 2 ||
    (parts.length === 3 && typeof name === 'string' && !['_sd', '...', '__proto__'].includes(name))
  );
}

function withheldIn(value: unknown, byDigest: Record<string, Disclosure>, path: string): Disclosures['withheld'] {
  if (typeof value !== 'object' || value === null) return [];
  const children: [string, unknown][] = [];
  let count = 0;
  const meet = (digest: unknown, name?: string) => {
    const disclosure = byDigest[String(digest)];
    if (disclosure) children.push([name ?? disclosure.key ?? '', disclosure.value]);
    else count++;
  };
  for (const [name, child] of Object.entries(value)) {
    if (name === '_sd' && Array.isArray(child)) child.forEach((digest) => meet(digest));
    else if (Array.isArray(value) && isObject(child) && '...' in child) meet(child['...'], name);
    else children.push([name, child]);
  }
  const below = children.flatMap(([name, child]) => withheldIn(child, byDigest, path ? `${path}.${name}` : name));
  return count > 0 ? [{ path, count }, ...below] : below;
}
