import { Buffer } from 'node:buffer';
import { TrustdeskError } from '@shared/errors/index';
import { cborIn } from '../formats/cbor-text';
import { loadBinary } from '../formats/open';
import { isObject } from '../json';
import { decodeJws, refuseLongToken } from '../jws/decode';
import { LIMITS } from '../limits';
import type { JsonObject } from '../records';
import type { Proof } from '../signatures/proof';
import { proofOf } from '../signers/jws-proof';
import { says, WordedError, type Words } from '../words';
import { decodeDeflatedList } from './bitstring';

/** An IETF token status list, or the identifier list of ISO 18013-5. Decoded, and not verified. */
export interface TokenList {
  /** Under their names in a JWT. */
  claims: JsonObject;
  proof: Proof;
  statuses?: { bits: number; bytes: Uint8Array };
  /** Those that are revoked, in hex. */
  identifiers?: Set<string>;
}

const CWT_CLAIMS = { iss: 1, sub: 2, exp: 4, nbf: 5, iat: 6, status_list: 65533 };
const IDENTIFIER_LIST_CLAIM = 65530;

/** Throws an error that says what is wrong with it. */
export async function readTokenList(text: string): Promise<TokenList> {
  refuseLongToken(text, LIMITS.statusListTokenLength);
  const bytes = cborIn(text);
  if (bytes) return readCwt(bytes);
  const jws = decodeJws(text, LIMITS.statusListTokenLength);
  refuseOtherType(jws.header, /^(application\/)?statuslist\+jwt$/i);
  return { claims: jws.payload, proof: proofOf(jws), statuses: readStatuses(jws.payload) };
}

async function readCwt(bytes: Uint8Array): Promise<TokenList> {
  const { decodeCbor, jsonOf, proofOfSign1, readSign1 } = await loadBinary();
  const sign1 = readSign1(decodeCbor(bytes));
  const type = refuseOtherType(sign1.header, /^(application\/)?(status|identifier)list\+cwt$/i);
  const payload = sign1.payload && decodeCbor(sign1.payload);
  if (!(payload instanceof Map)) throw faulty('It holds no claims.');
  const claims = Object.fromEntries(
    Object.entries(CWT_CLAIMS).flatMap(([name, label]) =>
      payload.has(label) ? [[name, jsonOf(payload.get(label))]] : [],
    ),
  );
  const proof = proofOfSign1(sign1);
  return /identifier/i.test(type)
    ? { claims, proof, identifiers: readIdentifiers(payload.get(IDENTIFIER_LIST_CLAIM)) }
    : { claims, proof, statuses: readStatuses(claims) };
}

function faulty(message: Words): TrustdeskError {
  return new WordedError('STATUS_LIST_INVALID', message);
}

function refuseOtherType({ typ }: JsonObject, expected: RegExp): string {
  if (typeof typ === 'string' && expected.test(typ)) return typ;
  throw faulty(says`Its typ is ${{ found: typ }}, which is not a status list's.`);
}

function readStatuses({ status_list: list }: JsonObject): TokenList['statuses'] {
  const { bits, lst } = isObject(list) ? list : ({} as JsonObject);
  if (typeof bits !== 'number' || ![1, 2, 4, 8].includes(bits) || typeof lst !== 'string') {
    throw faulty('It holds no list of 1, 2, 4 or 8 bits an entry.');
  }
  return { bits, bytes: decodeDeflatedList(lst) };
}

function readIdentifiers(list: unknown): Set<string> {
  const listed: unknown = list instanceof Map ? list.get('identifiers') : undefined;
  const ids: unknown[] | undefined = listed instanceof Map ? [...listed.keys()] : undefined;
  if (!ids?.every((id) => id instanceof Uint8Array)) throw faulty('It holds no list of identifiers.');
  return new Set(ids.map((id) => Buffer.from(id).toString('hex')));
}
