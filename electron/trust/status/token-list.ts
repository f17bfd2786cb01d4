import { messageOf } from '@shared/errors/index';
import { boundedCache } from '../cache';
import type { Credential } from '../formats/credential';
import { isObject, textOf } from '../json';
import { decodeJws } from '../jws/decode';
import { LIMITS } from '../limits';
import type { JsonObject } from '../records';
import { jwsProof } from '../signers/jws-proof';
import { checkDates, readClaimDate, validityOf } from '../verify/dates';
import { quoted, shown } from '../verify/findings';
import type { Inquiry } from '../verify/inquiry';
import { decodeDeflatedList } from './bitstring';
import { adoptListFaults, fetchList, momentFor } from './obtain-list';

const FIELD = 'status.status_list';

function openList(key: string) {
  const split = key.indexOf('\n');
  const issuer = JSON.parse(key.slice(0, split)) as string;
  const jws = decodeJws(key.slice(split + 1), LIMITS.statusListTokenLength);
  const { bits, lst } = isObject(jws.payload.status_list) ? jws.payload.status_list : ({} as JsonObject);
  if (typeof bits !== 'number' || ![1, 2, 4, 8].includes(bits) || typeof lst !== 'string') {
    throw new Error('It holds no list of 1, 2, 4 or 8 bits an entry.');
  }
  const signedAt = typeof jws.payload.iat === 'number' ? Math.floor(jws.payload.iat) : undefined;
  const checkProof = jwsProof(jws, { did: issuer, purpose: 'assertionMethod', at: signedAt, hasMetadata: true });
  return { jws, bits, bytes: decodeDeflatedList(lst), checkProof };
}

const lists = boundedCache<ReturnType<typeof openList>>({
  entries: 256,
  characters: 64_000_000,
  sizeOf: ({ bytes }) => bytes.length,
});

/** An IETF token status list, which must be signed by the credential's issuer. */
export async function checkTokenListEntry(
  inquiry: Inquiry,
  { issuer = '' }: Credential,
  { idx, uri }: JsonObject,
): Promise<void> {
  const url = textOf(uri);
  if (url === undefined || typeof idx !== 'number' || !Number.isSafeInteger(idx) || idx < 0) {
    return inquiry.fail('status', 'CLAIM_MALFORMED', 'The status entry needs a uri and a whole number idx.', FIELD);
  }
  if (!issuer)
    return inquiry.unknown(
      'status',
      'STATUS_UNAVAILABLE',
      'The status list cannot be checked without the issuer.',
      FIELD,
    );
  const invalid = (predicate: string) =>
    inquiry.fail('status', 'STATUS_LIST_INVALID', `The status list ${predicate}`, FIELD);
  const fetched = await fetchList(inquiry, url, 'application/statuslist+jwt');
  if (!fetched) return;

  let list: ReturnType<typeof openList>;
  try {
    list = lists.remember(`${JSON.stringify(issuer)}\n${fetched.text}`, openList);
  } catch (error) {
    return invalid(`is faulty. ${messageOf(error)}`);
  }
  const { header, payload } = list.jws;
  if (header.typ !== 'statuslist+jwt') return invalid(`has the typ ${quoted(header.typ)}, and not "statuslist+jwt".`);
  if (payload.sub !== url) return invalid(`is another one: it names itself ${quoted(payload.sub)}.`);
  if (payload.iss !== undefined && payload.iss !== issuer) {
    return invalid(`comes from ${shown(payload.iss)}, and not from the credential's issuer.`);
  }
  const own = inquiry.aside();
  const [iat, nbf, exp] = ['iat', 'nbf', 'exp'].map((name) => readClaimDate(own, payload[name], name));
  checkDates(own, validityOf([nbf], [exp]), momentFor(inquiry, validityOf([iat, nbf], [exp]), fetched), 'list');
  await list.checkProof(own);
  if (!adoptListFaults(inquiry, own)) return;

  // Unlike in the W3C lists, entries fill each byte from its lowest bit.
  const byte = list.bytes[Math.floor((idx * list.bits) / 8)];
  if (byte === undefined)
    return invalid(`has ${(list.bytes.length * 8) / list.bits} entries, too few for index ${idx}.`);
  const status = (byte >> ((idx * list.bits) % 8)) & (2 ** list.bits - 1);
  if (status === 1) inquiry.fail('status', 'CREDENTIAL_REVOKED', 'The issuer has revoked the credential.', FIELD);
  else if (status === 2)
    inquiry.fail('status', 'CREDENTIAL_SUSPENDED', 'The issuer has suspended the credential.', FIELD);
  else if (status !== 0)
    inquiry.unknown(
      'status',
      'STATUS_UNSUPPORTED',
      `The status is ${status}, whose meaning only the issuer knows.`,
      FIELD,
    );
}
