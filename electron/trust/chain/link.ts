import type { Ending } from '@shared/endings';
import type { FindingCode } from '@shared/findings';
import type { ChainLink, Check } from '@shared/report';
import type { CheckContext } from '../checks/context';
import { Findings, messageAndFacts, says, type Words } from '../checks/findings';
import { innerFault, registryUnavailable, warnOfEndedKeys } from '../checks/references';
import { endingOf, suspensionOf } from '../endings/find-ending';
import { codeOf, REVOKED_SINCE } from '../endings/words';
import { provenanceOf, type Answer } from '../evidence';
import { heldBy, statedAttributeId, type Credential } from '../formats/credential';
import { openPublished } from '../formats/open';
import type { Opened } from '../formats/opened';
import { checkIntegrity } from '../integrity';
import { mayVouch, readParticulars } from '../particulars';
import type { AttributeId, AttributeRecord, PublicJwk } from '../records';
import { reservedIdsOf } from '../status/reserved-attribute';
import { isoOf } from '../time';
import { roleOf } from '../vocabulary';
import { describeLapse, type Lapse } from './lapse';
import { rootsSignThemselves } from './root';
import { isSelfAttestation } from './rules';

export interface Examined {
  findings: Findings;
  answer: Answer<AttributeRecord>;
  body?: Credential;
  /** Undefined unless the body's signature is good. */
  signingKey?: PublicJwk;
  ending?: Ending;
  /** In seconds, for a link that is judged as of a credential's date. */
  filedAt?: number;
}

export interface LinkName extends AttributeId {
  /** How messages speak of it, such as "The issuer's accreditation". */
  what: Words;
}

/** Steps 1 to 3 of the walk: the attribute is live, its body is a valid credential, and it is filed where it belongs. */
export async function examineLink(context: CheckContext, name: LinkName): Promise<Examined> {
  const { did, attributeId, what } = name;
  const findings = new Findings();
  const answer = await context.evidence.attribute(did, attributeId);
  const fail = (code: FindingCode, message: Words) => ({
    findings: findings.fail('accreditation', code, message),
    answer,
  });
  const lapsed = (lapse: Lapse) => fail(lapse, describeLapse(what, lapse, {}));
  if (answer.state === 'unavailable')
    return { findings: registryUnavailable(findings, answer.reason, { check: 'accreditation', what }), answer };
  if (answer.state === 'absent') return lapsed('ACCREDITATION_NOT_FOUND');

  const record = answer.value;
  if (record.did !== did) return fail('ACCREDITATION_MISFILED', says`${what} belongs to ${{ otherDid: record.did }}.`);
  if (record.issuerType === 'Revoked') {
    const { ending } = await endingOf(context, record);
    return { findings: failEnded(findings, what, record, ending), answer, ending };
  }
  if (record.body === '') return lapsed('ACCREDITATION_PENDING');
  if (record.revokedSince) findings.warn('REVOKED_SINCE', says`${what} ${REVOKED_SINCE}.`);
  const examined = await examineBody(context, name, answer, await openPublished(context, record.body));
  return { ...examined, findings: findings.adopt(examined.findings) };
}

export function failEnded(findings: Findings, what: Words, record: AttributeRecord, ending?: Ending): Findings {
  const facts = { ending, revocation: record.revocation, issuerType: record.issuerType, accreditedBy: record.tao };
  return findings.fail('accreditation', codeOf(ending), describeLapse(what, codeOf(ending), facts));
}

interface BodyOptions {
  /** Judge its term at this earlier second. A stated suspension is then given back, and is the caller's to judge. */
  time?: number;
  /** The caller has judged the attribute's revocation, which the body's own status entry would only repeat. */
  isRevoked?: boolean;
}

/** Steps 2 and 3. `opened` is the body of the record in `answer`. */
export async function examineBody(
  context: CheckContext,
  name: LinkName,
  answer: Extract<Answer<AttributeRecord>, { state: 'found' }>,
  opened: Opened,
  { time, isRevoked }: BodyOptions = {},
): Promise<Examined> {
  const { did, what } = name;
  const record = answer.value;
  if (opened.kind !== 'credential' || (opened.format !== 'jwt_vc' && opened.format !== 'vc+jwt')) {
    const message = says`${what} is not a credential in JWT form.`;
    return { findings: new Findings().fail('accreditation', 'ACCREDITATION_INVALID', message), answer };
  }
  const body = heldBy(opened.credential, did);
  const integrity = await checkIntegrity(context, opened, { filedAs: name, time });
  const findings = await checkFiling(context, name, record, body);
  const { ending, gap } = await suspensionOf(context, record, body.issuer);
  if (ending && time === undefined) failEnded(findings, what, record, ending);
  const faults = integrity.findings.faults.filter(
    ({ code }) => !(ending && code === 'CREDENTIAL_SUSPENDED') && !(isRevoked && code === 'ACCREDITATION_REVOKED'),
  );
  if (gap !== undefined && faults.every(({ status }) => status === 'fail'))
    registryUnavailable(findings, gap, {
      check: 'accreditation',
      what: says`${what} may be suspended: its accreditor's word`,
    });
  for (const fault of faults) {
    // The key check says why the signature could not be checked.
    const isEcho = fault.id === 'signature' && faults.some(({ id, code }) => id === 'key' && code === fault.code);
    if (!isEcho)
      findings.add({ id: 'accreditation', status: fault.status, ...restate(fault, what, body), cause: fault.code });
  }
  warnOfEndedKeys(findings, what, integrity.findings.warnings);
  return { findings, answer, body, signingKey: integrity.key, ending };
}

export function signedName(did: string, { answer, body, signingKey }: Examined): Partial<ChainLink> {
  if (!body || !signingKey || answer.state !== 'found' || !mayVouch(body.issuer, did, answer.value)) return {};
  const { legalName: name, identifiers } = readParticulars(body.subjects.find(({ id }) => id === did));
  return name || identifiers ? { name, identifiers, vouchedBy: body.issuer } : {};
}

function termOf(body?: Credential): Pick<ChainLink, 'validFrom' | 'validUntil'> {
  const { from, until } = body?.validity ?? {};
  return { ...(from && { validFrom: isoOf(from.seconds) }), ...(until && { validUntil: isoOf(until.seconds) }) };
}

/** A link as a report shows it. Its `status` and `checks` are the caller's to fill in. */
export function describeLink({ did, attributeId }: LinkName, examined: Examined): Omit<ChainLink, 'status' | 'checks'> {
  const { answer, body, ending, filedAt } = examined;
  return {
    did,
    attributeId,
    ...signedName(did, examined),
    types: body?.types ?? [],
    grants: body?.grants ?? [],
    ...(answer.state !== 'unavailable' && { evidence: provenanceOf(answer) }),
    ...(answer.state === 'found' && {
      ...(answer.value.later && { later: answer.value.later }),
      ...(answer.value.revocation && { revocation: answer.value.revocation }),
      issuerType: answer.value.issuerType,
      accreditedBy: body ? body.issuer : answer.value.tao,
    }),
    ...termOf(body),
    ...(filedAt !== undefined && { filedAt: isoOf(filedAt) }),
    ...(ending && { ending }),
  };
}

/** Subjects write their own attributes, so a revoked accreditation could otherwise be filed again under a live one. */
async function checkFiling(
  context: CheckContext,
  name: LinkName,
  record: AttributeRecord,
  body: Credential,
): Promise<Findings> {
  const { did, attributeId, what } = name;
  const findings = new Findings();
  const misfiled = (cause: Check['cause'], predicate: Words): Findings =>
    findings.fail('accreditation', 'ACCREDITATION_MISFILED', says`${what} ${predicate}.`, undefined, cause);
  if (!body.holders.includes(did))
    misfiled('wrong-subject', says`was made out to ${body.holders[0] ? { otherDid: body.holders[0] } : 'nobody'}`);

  const conferred = roleOf(body.types);
  const isOwnWord = record.issuerType === 'RootTAO' && body.issuer === did && rootsSignThemselves(context);
  const role = isSelfAttestation(body) || (conferred && isOwnWord) ? 'RootTAO' : conferred;
  if (!role) misfiled('wrong-role', 'is a credential that accredits nobody');
  else if (role !== record.issuerType)
    misfiled('wrong-role', says`is filed as ${{ name: record.issuerType }}, but is that of a ${{ role }}`);

  const stated = statedAttributeId(body, did);
  if (stated === undefined)
    return findings.warn('NO_RESERVED_ATTRIBUTE', says`${what} does not say under which attribute it belongs.`);
  const reserved = reservedIdsOf(context, body, did);
  if (reserved.some((id) => id === attributeId || id === record.attributeId || id === record.hash)) return findings;

  // It may be the id of another revision of the same attribute.
  const other = reserved[0] === undefined ? undefined : await context.evidence.attribute(did, reserved[0]);
  if (other?.state === 'unavailable')
    return registryUnavailable(findings, other.reason, { check: 'accreditation', what });
  const isSame = other?.state === 'found' && other.value.hash === record.hash;
  return isSame ? findings : misfiled('wrong-attribute', says`was issued for another attribute, ${{ found: stated }}`);
}

const AS_LAPSE: Partial<Record<FindingCode, Lapse>> = {
  EXPIRED: 'ACCREDITATION_EXPIRED',
  NOT_YET_VALID: 'ACCREDITATION_NOT_YET_VALID',
  CREDENTIAL_REVOKED: 'ACCREDITATION_REVOKED',
  CREDENTIAL_SUSPENDED: 'ACCREDITATION_SUSPENDED',
};

/** A fault of the body as a credential, as one of the accreditation. */
function restate(fault: Check, what: Words, body: Credential): Pick<Check, 'code' | 'message' | 'facts'> {
  if (fault.status === 'unknown') return { code: fault.code, ...messageAndFacts(innerFault(what, fault)) };
  const lapse = fault.code && AS_LAPSE[fault.code];
  if (lapse) return { code: lapse, ...messageAndFacts(describeLapse(what, lapse, termOf(body))) };
  return { code: 'ACCREDITATION_INVALID', ...messageAndFacts(innerFault(what, fault)) };
}
