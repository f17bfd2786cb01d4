import { firstAttribute, reservedIdsOf } from '../chain/link';
import { roleOf } from '../chain/rules';
import { isLegalEntityDid } from '../did/ebsi';
import type { Answer } from '../evidence';
import { IDENTIFIER_LIST_ENTRY, TOKEN_LIST_ENTRY, type Credential } from '../formats/credential';
import { stringsOf, textOf } from '../json';
import type { AttributeRecord, JsonObject } from '../records';
import { quoted, shown } from '../verify/findings';
import type { Inquiry } from '../verify/inquiry';
import { refuseReference, registryUnavailable } from '../verify/references';
import { checkListEntry, LIST_KINDS } from './list-entry';

interface AttributeName {
  did: string;
  /** What its id may be, in the order in which to ask. */
  ids: string[];
}

const ACCREDITATION_ENTRY = 'EbsiAccreditationEntry';

/** Records the `status` check. A status that cannot be read is never taken for "not revoked". */
export async function checkStatus(inquiry: Inquiry, credential: Credential, isFiled: boolean): Promise<void> {
  const field = `${credential.prefix}credentialStatus`;
  let isChecked = false;
  for (const entry of credential.statuses) {
    const types = stringsOf(entry.type);
    const kind = LIST_KINDS.find(({ entryType }) => types.includes(entryType));
    if (kind) await checkListEntry(inquiry, credential, entry, kind);
    else if (types.includes(TOKEN_LIST_ENTRY) || types.includes(IDENTIFIER_LIST_ENTRY))
      await (await import('./token-list')).checkTokenListEntry(inquiry, credential, entry);
    else if (types.includes(ACCREDITATION_ENTRY)) {
      const named = attributeOfEntry(inquiry, credential, entry, field);
      if (named && !checkAttribute(inquiry, (await firstAttribute(inquiry, named.did, named.ids)).answer, field)) {
        const message = 'The attribute that holds its status is not in the registry.';
        inquiry.fail('status', 'ACCREDITATION_NOT_FOUND', message, field);
      }
    } else
      inquiry.unknown('status', 'STATUS_UNSUPPORTED', `The status type ${quoted(entry.type)} is not supported.`, field);
    isChecked = true;
  }

  // EBSI's own tools issue accreditations without a status entry, and the registry can revoke those too.
  const lacksEntry = !isFiled && !credential.statuses.some(({ type }) => stringsOf(type).includes(ACCREDITATION_ENTRY));
  const reserved = lacksEntry && roleOf(credential.types) ? reservedAttributeOf(inquiry, credential) : undefined;
  const held = reserved && (await firstAttribute(inquiry, reserved.did, reserved.ids));
  if (held && checkAttribute(inquiry, held.answer, field)) isChecked = true;

  if (isChecked) inquiry.otherwisePass('status', 'The credential is neither revoked nor suspended.');
  else inquiry.skip('status', 'The credential has no status entry, so its issuer cannot revoke it.');
}

function reservedAttributeOf(inquiry: Inquiry, credential: Credential): AttributeName | undefined {
  const did = credential.holders[0] ?? '';
  const ids = isLegalEntityDid(did) ? reservedIdsOf(inquiry, credential, did) : [];
  return ids.length > 0 ? { did, ids } : undefined;
}

/** The attribute that holds a credential's status. Where the entry names none of its own, the check says why. */
function attributeOfEntry(
  inquiry: Inquiry,
  credential: Credential,
  entry: JsonObject,
  field: string,
): AttributeName | undefined {
  // No other credential names this URL, so the desk need not remember it.
  const located = inquiry.of.desk.evidence.references.locate(textOf(entry.id) ?? '');
  const { resource } = located;
  if (located.place !== 'here' || resource?.kind !== 'attribute') {
    return void refuseReference(
      inquiry,
      located,
      { check: 'status', what: 'The status entry', field },
      'CLAIM_MALFORMED',
    );
  }
  const reserved = reservedAttributeOf(inquiry, credential);
  if (credential.holders.includes(resource.did) && (!reserved || reserved.ids.includes(resource.id))) {
    // An entry may name the salt, under which Core keeps nothing.
    return { did: resource.did, ids: reserved?.ids.slice(0, reserved.ids.indexOf(resource.id) + 1) ?? [resource.id] };
  }
  const message = "The status entry is not that of the subject's reserved attribute.";
  return void inquiry.fail('status', 'CLAIM_CONFLICT', message, field);
}

/** Gives false if the registry has no such attribute. */
function checkAttribute(inquiry: Inquiry, answer: Answer<AttributeRecord>, field: string): boolean {
  if (answer.state === 'unavailable') {
    registryUnavailable(inquiry, answer.reason, { check: 'status', what: "The accreditation's status", field });
  } else if (answer.state === 'found' && answer.value.issuerType === 'Revoked') {
    inquiry.fail(
      'status',
      'ACCREDITATION_REVOKED',
      `The accreditation was revoked by ${shown(answer.value.tao)}.`,
      field,
    );
  } else if (answer.state === 'found' && answer.value.revokedSince) {
    inquiry.warn('REVOKED_SINCE', 'The accreditation stood at that time, and has been revoked since.', field);
  }
  return answer.state !== 'absent';
}
