import addFormats from 'ajv-formats';
import { Ajv2020, type ValidateFunction } from 'ajv/dist/2020.js';
import { messageOf } from '@shared/errors/index';
import { getOrMake } from '@shared/maps';
import { idOf, isObject, listOf, stringsOf } from '@trust/json';
import type { Jws } from '@trust/jws/decode';
import type { JsonObject } from '@trust/records';
import { schemaIdOf } from '@trust/schemas/ids';
import { readDateTime } from '@trust/time';
import { CONTEXT_V1, TYPES } from '@trust/vocabulary';
import { clockSeconds } from '../chain/node';
import type { Sandbox } from '../sandbox';
import { insist, Rejection, requireSignature } from './signature';

/** Whatever host the URL names, the answer comes from the sandbox's own registry. */
export function registeredSchema(sandbox: Sandbox, url: string): JsonObject {
  const text = sandbox.visible.schemas.latestText(schemaIdOf(url) ?? '');
  insist(text, `Unable to download schema "${url}". Error: Request failed with status code 404`);
  return JSON.parse(text) as JsonObject;
}

async function compile(sandbox: Sandbox, url: string): Promise<ValidateFunction> {
  const loadSchema = async (reference: string) => registeredSchema(sandbox, reference);
  const ajv = new Ajv2020({ strict: false, validateSchema: false, logger: false, loadSchema });
  addFormats(ajv);
  return ajv.compileAsync(registeredSchema(sandbox, url));
}

async function requireSchema(sandbox: Sandbox, url: string, vc: JsonObject): Promise<void> {
  const { validators, visible } = sandbox;
  const revisionId = visible.schemas.latestRevisionId(schemaIdOf(url) ?? '') ?? url;
  const compiling = getOrMake(validators, revisionId, () => compile(sandbox, url));
  const validate = await compiling.catch((error: unknown) => {
    validators.delete(revisionId);
    throw new Rejection(messageOf(error));
  });
  const [fault] = validate(vc) ? [] : (validate.errors ?? []);
  insist(!fault, `Invalid EBSI Verifiable Attestation: ${fault?.instancePath} ${fault?.message}`);
}

export interface Credential {
  alg: unknown;
  issuer: string;
  subject: unknown;
  types: string[];
  vc: JsonObject;
}

export const objectsOf = (value: unknown): JsonObject[] => listOf(value).filter(isObject);
const secondsIn = (value: unknown): number | undefined => readDateTime(value)?.seconds;

export function readCredential({ header, payload }: Jws): Credential {
  const { vc } = payload;
  insist(isObject(vc), 'The JWT payload is missing the "vc" property');
  return { alg: header.alg, issuer: idOf(vc.issuer) ?? '', subject: payload.sub, types: stringsOf(vc.type), vc };
}

export function requireInDate({ validFrom, expirationDate }: JsonObject, what = 'The credential'): void {
  insist((secondsIn(validFrom) ?? Infinity) <= clockSeconds(), `${what} is not yet valid`);
  insist(clockSeconds() <= (secondsIn(expirationDate) ?? Infinity), `${what} has expired`);
}

/** All that EBSI checks of a credential short of its issuer's accreditation and its status. */
export async function authenticCredential(sandbox: Sandbox, jws: Jws): Promise<Credential> {
  const credential = readCredential(jws);
  const { issuer, subject, types, vc } = credential;
  insist(jws.header.typ === 'JWT', 'The JWT "typ" MUST be "JWT"');
  insist(listOf(vc['@context'])[0] === CONTEXT_V1, `"${CONTEXT_V1}" needs to be first in the list of contexts`);
  insist(types[0] === TYPES.credential, `The first type must be "${TYPES.credential}"`);
  const mirrored = { iss: issuer, jti: vc.id, iat: secondsIn(vc.issued), nbf: secondsIn(vc.validFrom) };
  for (const [claim, value] of Object.entries(mirrored)) {
    insist(value && jws.payload[claim] === value, `JWT "${claim}" property MUST match the VC's "${String(value)}"`);
  }
  insist(
    listOf(vc.credentialSubject).some((entry) => idOf(entry) === subject),
    'JWT "sub" property MUST match the VC credentialSubject.id',
  );
  await requireSignature(sandbox, jws, issuer, 'assertionMethod');
  requireInDate(vc);
  const schemas = objectsOf(vc.credentialSchema);
  insist(schemas.length > 0, "Invalid EBSI Verifiable Attestation: must have required property 'credentialSchema'");
  for (const { id } of schemas) await requireSchema(sandbox, String(id), vc);
  return credential;
}
