import type { CheckContext } from '../checks/context';
import { Findings, says } from '../checks/findings';
import { refuseReference, registryUnavailable } from '../checks/references';
import { isLegalEntityDid } from '../did/ebsi';
import { describeEnding, REVOKED_SINCE } from '../endings/words';
import type { Answer } from '../evidence';
import { IDENTIFIER_LIST_ENTRY, TOKEN_LIST_ENTRY, type Credential } from '../formats/credential';
import { stringsOf, textOf } from '../json';
import type { AttributeId, AttributeRecord, JsonObject } from '../records';
import { roleOf } from '../vocabulary';
import { checkListEntry, LIST_KINDS } from './list-entry';
import { firstAttribute, reservedIdsOf } from './reserved-attribute';
import { checkTokenListEntry } from './token-list';

interface AttributeName {
  did: string;
  /** What its id may be, in the order in which to ask. */
  ids: string[];
}

const ACCREDITATION_ENTRY = 'EbsiAccreditationEntry';

/**
 * The `status` check. A status that cannot be read is never taken for "not revoked". `filedAs`: the attribute from which
 * the credential was read, and which the caller has judged.
 */
export async function checkStatus(
  context: CheckContext,
  credential: Credential,
  filedAs?: AttributeId,
): Promise<Findings> {
  const findings = new Findings();
  const { statuses, types, prefix } = credential;
  for (const entry of statuses) findings.adopt(await checkEntry(context, credential, entry, filedAs));

  // EBSI's own tools issue accreditations without a status entry, and the registry can revoke those too.
  const lacksEntry = !filedAs && !statuses.some(({ type }) => stringsOf(type).includes(ACCREDITATION_ENTRY));
  const reserved = lacksEntry && roleOf(types) ? reservedAttributeOf(context, credential) : undefined;
  const held = reserved && (await firstAttribute(context, reserved.did, reserved.ids)).answer;
  if (held) findings.adopt(checkAttribute(held, `${prefix}credentialStatus`));

  return statuses.length > 0 || (held && held.state !== 'absent')
    ? findings.otherwisePass('status', 'The credential is neither revoked nor suspended.')
    : findings.skip('status', 'The credential has no status entry, so its issuer cannot revoke it.');
}

async function checkEntry(
  context: CheckContext,
  credential: Credential,
  entry: JsonObject,
  filedAs?: AttributeId,
): Promise<Findings> {
  const types = stringsOf(entry.type);
  const kind = LIST_KINDS.find(({ entryType }) => types.includes(entryType));
  if (kind) return checkListEntry(context, credential, entry, kind);
  if (types.includes(TOKEN_LIST_ENTRY) || types.includes(IDENTIFIER_LIST_ENTRY))
    return checkTokenListEntry(context, credential, entry);

  const findings = new Findings();
  const field = `${credential.prefix}credentialStatus`;
  if (!types.includes(ACCREDITATION_ENTRY))
    return findings.unsupported('status', 'STATUS_UNSUPPORTED', 'The status type', entry.type, field);
  const named = attributeOfEntry(context, findings, credential, entry, field);
  if (!named || (named.did === filedAs?.did && named.ids[0] === filedAs.attributeId)) return findings;
  const { answer } = await firstAttribute(context, named.did, named.ids);
  if (answer.state !== 'absent') return checkAttribute(answer, field);
  const message = 'The attribute that holds its status is not in the registry.';
  return findings.fail('status', 'ACCREDITATION_NOT_FOUND', message, field);
}

function reservedAttributeOf(context: CheckContext, credential: Credential): AttributeName | undefined {
  const did = credential.holders[0] ?? '';
  const ids = isLegalEntityDid(did) ? reservedIdsOf(context, credential, did) : [];
  return ids.length > 0 ? { did, ids } : undefined;
}

/** The attribute that holds a credential's status. Where the entry names none of its own, the check says why. */
function attributeOfEntry(
  context: CheckContext,
  findings: Findings,
  credential: Credential,
  entry: JsonObject,
  field: string,
): AttributeName | undefined {
  // No other credential names this URL, so the verifier need not remember it.
  const located = context.verifier.evidence.references.locate(textOf(entry.id) ?? '');
  const { resource } = located;
  const reference = { check: 'status', what: 'The status entry', field } as const;
  if (located.place !== 'here' || resource?.kind !== 'attribute')
    return void refuseReference(findings, located, reference, 'CLAIM_MALFORMED');
  const reserved = reservedAttributeOf(context, credential);
  if (credential.holders.includes(resource.did) && (!reserved || reserved.ids.includes(resource.id))) {
    // An entry may name the salt, under which Core keeps nothing.
    return { did: resource.did, ids: reserved?.ids.slice(0, reserved.ids.indexOf(resource.id) + 1) ?? [resource.id] };
  }
  const message = "The status entry is not that of the subject's reserved attribute.";
  return void findings.fail('status', 'CLAIM_CONFLICT', message, field);
}

function checkAttribute(answer: Answer<AttributeRecord>, field: string): Findings {
  const findings = new Findings();
  if (answer.state === 'unavailable') {
    registryUnavailable(findings, answer.reason, { check: 'status', what: "The accreditation's status", field });
  } else if (answer.state === 'found' && answer.value.issuerType === 'Revoked') {
    const how = describeEnding({ kind: 'revoked', by: answer.value.tao });
    findings.fail('status', 'ACCREDITATION_REVOKED', says`The accreditation ${how}.`, field);
  } else if (answer.state === 'found' && answer.value.revokedSince) {
    findings.warn('REVOKED_SINCE', `The accreditation ${REVOKED_SINCE}.`, field);
  }
  return findings;
}
