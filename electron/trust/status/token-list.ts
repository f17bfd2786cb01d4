import { LRUCache } from 'lru-cache';
import { hasCode } from '@shared/errors/index';
import { loadCertificates } from '../certificates/load';
import { perVerifier, type CheckContext } from '../checks/context';
import { checkDates, readClaimDate, validityOf } from '../checks/dates';
import { Findings, says } from '../checks/findings';
import { isSameParty } from '../did/parse';
import { IDENTIFIER_LIST_ENTRY, type Credential } from '../formats/credential';
import { textOf } from '../json';
import type { JsonObject } from '../records';
import { checkCritical, checkOf } from '../signers/jws-proof';
import { adoptListFaults, fetchList, momentFor, refuseForeignList, refuseList, refuseUnreadList } from './obtain-list';
import { readTokenList, type TokenList } from './read-token-list';

const FIELD = 'status.status_list';
const STATUS_MEDIA = 'application/statuslist+jwt, application/statuslist+cwt;q=0.9';
const IDENTIFIER_MEDIA = 'application/identifierlist+cwt';
const [VALID, REVOKED, SUSPENDED] = [0, 1, 2];

const tokenLists = perVerifier(
  () =>
    new LRUCache<string, TokenList>({
      max: 256,
      maxSize: 64_000_000,
      sizeCalculation: ({ statuses }, text) => 2 * text.length + (statuses?.bytes.length ?? 0) + 1,
    }),
);

/** An entry in an IETF token status list, as a JWT or a CWT, or in an mdoc's identifier list. */
export async function checkTokenListEntry(
  context: CheckContext,
  credential: Credential,
  entry: JsonObject,
): Promise<Findings> {
  const findings = new Findings();
  const url = textOf(entry.uri);
  const place = entry.type === IDENTIFIER_LIST_ENTRY ? textOf(entry.id) : readIndex(entry.idx);
  if (url === undefined || place === undefined) {
    const message = 'The status entry needs a uri, and its place in that list.';
    return findings.fail('status', 'CLAIM_MALFORMED', message, FIELD);
  }
  const accept = typeof place === 'string' ? IDENTIFIER_MEDIA : STATUS_MEDIA;
  const obtained = await obtainTokenList(context, findings, credential, url, accept);
  if (!obtained) return findings;

  const status = statusAt(obtained.list, place);
  if (status === REVOKED) return findings.failPlainly('status', 'CREDENTIAL_REVOKED', FIELD);
  // A revocation is final, and any other status may have changed since.
  if (obtained.isStale || status === VALID) return findings;
  if (status === SUSPENDED) findings.failPlainly('status', 'CREDENTIAL_SUSPENDED', FIELD);
  else if (status === undefined)
    findings.fail('status', 'STATUS_LIST_INVALID', says`The status list has no entry ${{ found: place }}.`, FIELD);
  else {
    const message = says`The status is ${{ found: status }}, whose meaning only the issuer knows.`;
    findings.unknown('status', 'STATUS_UNSUPPORTED', message, FIELD);
  }
  return findings;
}

function readIndex(idx: unknown): number | undefined {
  return typeof idx === 'number' && Number.isSafeInteger(idx) && idx >= 0 ? idx : undefined;
}

function statusAt({ statuses, identifiers }: TokenList, place: string | number): number | undefined {
  if (typeof place === 'string') return identifiers && (identifiers.has(place) ? REVOKED : VALID);
  const byte = statuses?.bytes[Math.floor((place * statuses.bits) / 8)];
  if (!statuses || byte === undefined) return undefined;
  // Unlike in the W3C lists, entries fill each byte from its lowest bit.
  return (byte >> ((place * statuses.bits) % 8)) & (2 ** statuses.bits - 1);
}

async function obtainTokenList(
  context: CheckContext,
  findings: Findings,
  credential: Credential,
  url: string,
  accept: string,
) {
  const { issuer } = credential;
  if (!issuer) {
    const message = 'The status list cannot be checked without the issuer.';
    return void findings.unknown('status', 'STATUS_UNAVAILABLE', message, FIELD);
  }
  const fetched = await fetchList(context, findings, url, accept, true);
  if (!fetched) return undefined;

  const lists = tokenLists(context);
  let list = lists.get(fetched.text);
  try {
    if (!list) lists.set(fetched.text, (list = await readTokenList(fetched.text)));
  } catch (error) {
    if (!hasCode(error, 'STATUS_LIST_INVALID', 'TOKEN_MALFORMED', 'LIMIT_EXCEEDED')) throw error;
    return refuseUnreadList(findings, issuer, error);
  }
  const { claims, proof } = list;
  const found = claims.sub;
  if (found !== url)
    return refuseList(findings, issuer, says`The status list is another one: it names itself ${{ found }}.`);

  const own = new Findings();
  const [iat, nbf, exp] = ['iat', 'nbf', 'exp'].map((name) => readClaimDate(own, claims[name], name));
  const time = momentFor(context, findings, validityOf([iat, nbf], [exp]), fetched);
  own.adopt(checkDates(validityOf([nbf], [exp]), time, 'list'));
  const { certificates, types } = credential;
  const hasCertificate = proof.header?.x5c !== undefined;
  if (certificates) {
    if (!hasCertificate) return refuseForeignList(findings, issuer, 'a signer without a certificate');

    const { checkCertifiedProof } = await loadCertificates();
    const checked = await checkCertifiedProof(context, proof, { types, statusOf: certificates });
    own.adopt(checkCritical(proof.header), checked.findings);
  } else {
    if (claims.iss !== undefined && !isSameParty(textOf(claims.iss) ?? '', issuer))
      return refuseForeignList(findings, issuer, { by: claims.iss });
    const signer = { did: issuer, purpose: 'assertionMethod', at: iat?.seconds, hasMetadata: true } as const;
    own.adopt((await checkOf(proof, signer)(context)).findings);
    if (hasCertificate && own.faults.some(({ code }) => code === 'SIGNATURE_INVALID')) {
      return refuseForeignList(findings, issuer, 'the holder of a certificate');
    }
  }

  const state = adoptListFaults(findings, own, issuer);
  return state && { list, isStale: state === 'stale' };
}
