import { ENDING_KINDS, type Ending } from '@shared/endings';
import { idOf, isObject, listOf, textOf } from '../json';
import { tryDecodeJws } from '../jws/decode';
import { signJws } from '../jws/sign';
import type { JsonObject } from '../records';
import type { JwsSigner } from '../signer';
import type { CheckProof } from '../signers/check-proof';
import { jwsProof } from '../signers/jws-proof';
import { isoOf, readDateTime, readNumericDate, secondsOf } from '../time';

// docs/reference/accreditations.md describes this format.
const VERSION = 1;
const TOKEN_TYPE = 'trustdesk-ending+jwt';
const DATA_URL = 'data:application/jwt,';
const ENTRY_NAME = /#((?:ending|signed|suspension-\w+)-[0-9a-f]{64})$/;

/** A revocation is named by the revision that made it, so a statement cannot be carried over to a later one. */
export const endingName = (revision: string): string => `ending-${revision}`;

/** It begins with the subject, so that it is found whichever revision's id a credential cites. */
export const suspensionName = (did: string, attributeId = ''): string =>
  `suspension-${did.slice(did.lastIndexOf(':') + 1)}-${attributeId}`;

export interface Statement extends Omit<Ending, 'by'> {
  /** From `endingName` or `suspensionName`. */
  name: string;
  subject: string;
}

/** The entry for the `service` list of the signer's DID document. */
export async function createStatementEntry(signer: JwsSigner, statement: Statement, now: Date): Promise<JsonObject> {
  const { name, subject, ...facts } = statement;
  const payload = { version: VERSION, iss: signer.did, sub: subject, jti: name, iat: secondsOf(now), ...facts };
  return {
    id: `${signer.did}#${name}`,
    type: 'AccreditationEnding',
    serviceEndpoint: DATA_URL + (await signJws(signer, payload, { typ: TOKEN_TYPE })),
  };
}

/** Undefined for any other service. */
export const statementNameOf = (service: unknown): string | undefined => ENTRY_NAME.exec(idOf(service) ?? '')?.[1];

/** Its signature has not been checked. */
export interface ListedStatement {
  subject: string;
  ending: Ending;
  kid?: string;
  checkProof: CheckProof;
}

function readStatement(service: unknown, name: string, by: string): ListedStatement | undefined {
  const url = isObject(service) ? textOf(service.serviceEndpoint) : undefined;
  const jws = url?.startsWith(DATA_URL) ? tryDecodeJws(url.slice(DATA_URL.length)) : undefined;
  if (jws?.header.typ !== TOKEN_TYPE) return undefined;
  const { payload } = jws;
  const kind = ENDING_KINDS.find((known) => known === payload.kind);
  const [subject, successor, decision] = [payload.sub, payload.successor, payload.decision].map(textOf);
  const since = readDateTime(payload.since)?.seconds;
  if (payload.version !== VERSION || payload.iss !== by || payload.jti !== name) return undefined;
  if (!kind || !subject || since === undefined || (kind === 'suspended') !== name.startsWith('suspension-'))
    return undefined;
  return {
    subject,
    ending: { kind, by, since: isoOf(since), ...(successor && { successor }), ...(decision && { decision }) },
    kid: textOf(jws.header.kid),
    checkProof: jwsProof(jws, { did: by, purpose: 'assertionMethod', at: readNumericDate(payload.iat) }),
  };
}

/** By name. A name without a statement is listed, and cannot be read, or is listed twice. */
export function statementsIn(document: { id: string; service?: unknown }): Map<string, ListedStatement | undefined> {
  const statements = new Map<string, ListedStatement | undefined>();
  for (const service of listOf(document.service)) {
    const name = statementNameOf(service);
    if (name) statements.set(name, statements.has(name) ? undefined : readStatement(service, name, document.id));
  }
  return statements;
}
