import type { Ending } from '@shared/endings';
import type { FindingCode } from '@shared/findings';
import type { ChainLink, Check } from '@shared/report';
import { endingOf, suspensionOf } from '../endings/find-ending';
import { codeOf, describeEnding } from '../endings/words';
import type { Answer } from '../evidence';
import { heldBy, type Credential } from '../formats/credential';
import { openPublished } from '../formats/open';
import { textOf } from '../json';
import { mayVouch, readParticulars } from '../particulars';
import type { AttributeRecord, PublicJwk } from '../records';
import { normaliseAttributeId } from '../references';
import { isoOf } from '../time';
import { quoted, shown } from '../verify/findings';
import { provenanceOf, type Inquiry } from '../verify/inquiry';
import { checkIntegrity } from '../verify/integrity';
import { registryUnavailable } from '../verify/references';
import { remembering } from '../verify/remember';
import { whenRevoked } from '../verify/since-then';
import { rootsSignThemselves } from './root';
import { isSelfAttestation, roleOf } from './rules';

export interface Examined {
  answer: Answer<AttributeRecord>;
  body?: Credential;
  /** Undefined unless the body's signature is good. */
  signingKey?: PublicJwk;
  ending?: Ending;
}

export interface LinkName {
  did: string;
  attributeId: string;
  /** How messages speak of it, such as "The issuer's accreditation". */
  what: string;
}

/** Steps 1 to 3 of the walk: the attribute is live, its body is a valid credential, and it is filed where it belongs. */
export async function examineLink(inquiry: Inquiry, name: LinkName, open = openPublished): Promise<Examined> {
  const { did, attributeId, what } = name;
  const fail = (code: FindingCode, predicate: string) => inquiry.fail('accreditation', code, `${what} ${predicate}.`);

  const answer = await inquiry.attribute(did, attributeId);
  if (answer.state === 'unavailable') registryUnavailable(inquiry, answer.reason, { check: 'accreditation', what });
  if (answer.state === 'absent') fail('ACCREDITATION_NOT_FOUND', 'is not in the Trusted Issuers Registry');
  if (answer.state !== 'found') return { answer };

  const record = answer.value;
  if (record.did !== did) fail('ACCREDITATION_MISFILED', `belongs to ${shown(record.did)}`);
  else if (record.issuerType === 'Revoked') {
    const { ending } = await endingOf(inquiry, record);
    failEnded(inquiry, what, record, ending);
    return { answer, ending };
  } else if (record.body === '') fail('ACCREDITATION_PENDING', 'is reserved, but has not been accepted');
  if (inquiry.verdict === 'invalid') return { answer };
  if (record.revokedSince) inquiry.warn('REVOKED_SINCE', `${what} stood at that time, and has been revoked since.`);
  return examineBody(inquiry, name, answer, { open });
}

export function failEnded(inquiry: Inquiry, what: string, record: AttributeRecord, ending?: Ending): void {
  const how = describeEnding(ending ?? { kind: 'revoked', by: record.tao });
  inquiry.fail('accreditation', codeOf(ending), `${what} ${how}.${whenRevoked(record)}`);
}

interface BodyOptions {
  open?: typeof openPublished;
  /** Judge its term at this earlier second. A stated suspension is then given back, and is the caller's to judge. */
  time?: number;
  /** The caller has judged the attribute's revocation, which the body's own status entry would only repeat. */
  isRevoked?: boolean;
}

export async function examineBody(
  inquiry: Inquiry,
  name: LinkName,
  answer: Extract<Answer<AttributeRecord>, { state: 'found' }>,
  { open = openPublished, time, isRevoked }: BodyOptions,
): Promise<Examined> {
  const { did, what } = name;
  const record = answer.value;
  const opened = await open(record.body);
  if (opened.kind !== 'credential' || (opened.format !== 'jwt_vc' && opened.format !== 'vc+jwt')) {
    inquiry.fail('accreditation', 'ACCREDITATION_INVALID', `${what} is not a credential in JWT form.`);
    return { answer };
  }
  const body = heldBy(opened.credential, did);
  const own = inquiry.aside();
  const signingKey = await checkIntegrity(own, opened, { isFiled: true, time });
  if (!checkFiling(inquiry, name, record, body)) await checkOtherId(inquiry, name, record, body);
  const { ending, gap } = await suspensionOf(inquiry, record, body.issuer);
  if (ending && time === undefined) failEnded(inquiry, what, record, ending);
  const faults = own.faults.filter(
    ({ code }) => !(ending && code === 'CREDENTIAL_SUSPENDED') && !(isRevoked && code === 'ACCREDITATION_REVOKED'),
  );
  if (gap !== undefined && faults.length === 0)
    registryUnavailable(inquiry, gap, {
      check: 'accreditation',
      what: `${what} may be suspended: its accreditor's word`,
    });
  for (const fault of faults) {
    // The key check says why the signature could not be checked.
    const isEcho = fault.id === 'signature' && faults.some(({ id, code }) => id === 'key' && code === fault.code);
    if (!isEcho) inquiry.checks.push({ ...restate(fault, what, body), cause: fault.code });
  }
  for (const { code, message } of own.warnings) {
    if (code === 'KEY_REVOKED_SINCE') inquiry.warn(code, `${what} was signed with a key since revoked. ${message}`);
    if (code === 'KEY_RETIRED') inquiry.warn(code, `${what} was signed with a key since retired. ${message}`);
  }
  return { answer, body, signingKey, ending };
}

const remembered = remembering<{ examined: Examined; findings: Pick<Inquiry, 'checks' | 'warnings'> }>(1024);

/** For a link high in a chain, which the paths of many accreditors cross. */
export async function examineSharedLink(inquiry: Inquiry, name: LinkName): Promise<Examined> {
  const { examined, findings } = await remembered(
    inquiry,
    `${name.did} ${name.attributeId} ${name.what}`,
    async (aside) => ({
      examined: await examineLink(aside, name),
      findings: { checks: aside.checks, warnings: aside.warnings },
    }),
  );
  inquiry.adopt(findings);
  return examined;
}

export function signedName(did: string, { answer, body, signingKey }: Examined): Partial<ChainLink> {
  if (!body || !signingKey || answer.state !== 'found' || !mayVouch(body.issuer, did, answer.value)) return {};
  const { legalName: name, identifiers } = readParticulars(body.subjects.find(({ id }) => id === did));
  return name || identifiers ? { name, identifiers, vouchedBy: body.issuer } : {};
}

/** A link as a report shows it. Its `status` and `checks` are the caller's to fill in. */
export function describeLink({ did, attributeId }: LinkName, examined: Examined): Omit<ChainLink, 'status' | 'checks'> {
  const { answer, body, ending } = examined;
  const { from, until } = body?.validity ?? {};
  return {
    did,
    attributeId,
    ...signedName(did, examined),
    types: body?.types ?? [],
    grants: body?.grants ?? [],
    ...(answer.state !== 'unavailable' && { evidence: provenanceOf(answer) }),
    ...(answer.state === 'found' && {
      ...(answer.value.later && { later: answer.value.later }),
      issuerType: answer.value.issuerType,
      accreditedBy: body ? body.issuer : answer.value.tao,
    }),
    ...(from && { validFrom: isoOf(from.seconds) }),
    ...(until && { validUntil: isoOf(until.seconds) }),
    ...(ending && { ending }),
  };
}

function misfiled(inquiry: Inquiry, cause: Check['cause'], message: string): void {
  inquiry.checks.push({ id: 'accreditation', status: 'fail', code: 'ACCREDITATION_MISFILED', message, cause });
}

/**
 * Subjects write their own attributes, so a revoked accreditation could otherwise be filed again under a live one.
 * Gives false if the attribute under which it says it belongs is not plainly this one.
 */
function checkFiling(inquiry: Inquiry, name: LinkName, record: AttributeRecord, body: Credential): boolean {
  const { did, attributeId, what } = name;
  if (!body.holders.includes(did))
    misfiled(inquiry, 'wrong-subject', `${what} was made out to ${shown(body.holders[0] ?? 'nobody')}.`);

  const conferred = roleOf(body.types);
  const isOwnWord = record.issuerType === 'RootTAO' && body.issuer === did && rootsSignThemselves(inquiry);
  const role = isSelfAttestation(body) || (conferred && isOwnWord) ? 'RootTAO' : conferred;
  if (!role) misfiled(inquiry, 'wrong-role', `${what} is a credential that accredits nobody.`);
  else if (role !== record.issuerType)
    misfiled(inquiry, 'wrong-role', `${what} is filed as ${shown(record.issuerType)}, but is that of a ${role}.`);

  const stated = statedAttributeId(body, did);
  if (stated === undefined)
    inquiry.warn('NO_RESERVED_ATTRIBUTE', `${what} does not say under which attribute it belongs.`);
  const own = [attributeId, record.attributeId, record.hash];
  return stated === undefined || reservedIdsOf(inquiry, body, did).some((id) => own.includes(id));
}

/** It may be the id of another revision of the same attribute. */
async function checkOtherId(
  inquiry: Inquiry,
  { did, what }: LinkName,
  record: AttributeRecord,
  body: Credential,
): Promise<void> {
  const [reserved] = reservedIdsOf(inquiry, body, did);
  const other = reserved === undefined ? undefined : await inquiry.attribute(did, reserved);
  if (other?.state === 'unavailable') registryUnavailable(inquiry, other.reason, { check: 'accreditation', what });
  else if (other?.state !== 'found' || other.value.hash !== record.hash) {
    misfiled(
      inquiry,
      'wrong-attribute',
      `${what} was issued for another attribute, ${quoted(statedAttributeId(body, did))}.`,
    );
  }
}

export function statedAttributeId({ subjects }: Credential, did: string): unknown {
  const subject = subjects.find(({ id }) => id === did) ?? subjects[0];
  return subject?.reservedAttributeId ?? undefined;
}

/** What a `reservedAttributeId` may stand for: the id that is derived from it, and on Core also the value itself. */
export function reservedIdsOf(inquiry: Inquiry, credential: Credential, did: string): string[] {
  const reserved = normaliseAttributeId(textOf(statedAttributeId(credential, did)) ?? '');
  if (!reserved) return [];
  const derived = inquiry.of.desk.evidence.references.attributeIdOf(did, reserved);
  return derived === reserved ? [reserved] : [derived, reserved];
}

/** The first of these attributes that is not absent. */
export async function firstAttribute(
  inquiry: Inquiry,
  did: string,
  [id = '', ...others]: string[],
): Promise<{ id: string; answer: Answer<AttributeRecord> }> {
  const answer = await inquiry.attribute(did, id);
  return answer.state === 'absent' && others.length > 0 ? firstAttribute(inquiry, did, others) : { id, answer };
}

function restate({ status, code, message, id }: Check, what: string, { validity }: Credential): Check {
  const as = (newCode: FindingCode | undefined, text: string): Check => ({
    id: 'accreditation',
    status,
    code: newCode,
    message: text,
  });
  if (status === 'unknown') return as(code, `${what} could not be checked. ${message}`);
  if (code === 'EXPIRED' && id === 'dates')
    return as('ACCREDITATION_EXPIRED', `${what} expired at ${isoOf(validity.until?.seconds ?? 0)}.`);
  if (code === 'NOT_YET_VALID' && id === 'dates') {
    return as('ACCREDITATION_NOT_YET_VALID', `${what} is not valid before ${isoOf(validity.from?.seconds ?? 0)}.`);
  }
  if (code === 'CREDENTIAL_REVOKED') return as('ACCREDITATION_REVOKED', `${what} was revoked in its status list.`);
  if (code === 'CREDENTIAL_SUSPENDED')
    return as('ACCREDITATION_SUSPENDED', `${what} was suspended in its status list.`);
  return as('ACCREDITATION_INVALID', `${what} is not valid. ${message}`);
}
