import { attributeUrl, locate } from '@ebsi/references';
import { idOf, stringsOf } from '@trust/json';
import type { JsonObject } from '@trust/records';
import { decodeBitstring, readBit } from '@trust/status/bitstring';
import { TIR_ADMIN_POLICIES, TYPES } from '@trust/vocabulary';
import type { Revision } from '../contracts/issuers/store';
import { parseObject, storedId } from '../http/parameters';
import type { Sandbox } from '../sandbox';
import { objectsOf, readCredential, requireInDate, type Credential } from './credential';
import { passThrough } from './proxies';
import { decoded, insist } from './signature';

const resourceAt = (sandbox: Sandbox, url: unknown) => {
  const { baseUrl, versions } = sandbox;
  const { place, resource } = locate(String(url), { name: 'sandbox', baseUrl, versions });
  return place === 'here' ? resource : undefined;
};

function attributeAt(sandbox: Sandbox, url: unknown): Revision {
  const resource = resourceAt(sandbox, url);
  const revision =
    resource?.kind === 'attribute' && sandbox.visible.issuers.latest(resource.did, storedId(resource.id));
  insist(revision, `Unable to get the attribute ${String(url)}. Error: Request failed with status code 404`);
  return revision;
}

const grantedTypes = ({ vc }: Credential): string[] =>
  objectsOf(vc.credentialSubject).flatMap(({ accreditedFor }) =>
    objectsOf(accreditedFor).flatMap(({ types }) => stringsOf(types)),
  );

function isAdministrator({ visible: { dids, policies } }: Sandbox, did: string): boolean {
  const held = (dids.records.get(did)?.keys ?? []).flatMap(({ address = '' }) => policies.users.get(address) ?? []);
  return held.some((policy) => TIR_ADMIN_POLICIES.includes(policy));
}

/** As EBSI does, this looks one link up and no further, and takes that link's signature on trust. */
export function requireAccreditation(sandbox: Sandbox, credential: Credential): void {
  const { issuer, subject, types, vc } = credential;
  const terms = objectsOf(vc.termsOfUse);
  if (terms.length === 0) {
    return insist(issuer === subject && isAdministrator(sandbox, issuer), 'The credential is missing "termsOfUse"');
  }
  const covered = new Set<string>([TYPES.onboarding]);
  for (const { id, type } of terms) {
    insist(type === 'IssuanceCertificate', `The termsOfUse type "${String(type)}" is not supported`);
    const { did, issuerType, body } = attributeAt(sandbox, id);
    insist(did === issuer, `The termsOfUse ${String(id)} is not linked to the issuer ${issuer}`);
    insist(issuerType !== 'Revoked', `The accreditation ${String(id)} is revoked`);
    insist(body, `The accreditation ${String(id)} is empty`);
    const accreditation = readCredential(decoded(body));
    requireInDate(accreditation.vc, `The accreditation ${String(id)}`);
    for (const held of [...accreditation.types, ...grantedTypes(accreditation)]) covered.add(held);
    if (accreditation.types.includes(TYPES.trustChain)) return;
  }
  if (covered.has(TYPES.toAccredit)) covered.add(TYPES.toAttest);
  const missing = [...types, ...grantedTypes(credential)].filter((type) => !covered.has(type));
  insist(missing.length === 0, `The issuer ${issuer} is not accredited for the types ${missing.join(', ')}`);
}

async function requireClearBit(sandbox: Sandbox, entry: JsonObject): Promise<void> {
  const url = String(entry.statusListCredential);
  const resource = resourceAt(sandbox, url);
  insist(resource?.kind === 'status-list', `The status list ${url} is not in the Trusted Issuers Registry`);
  const proxy = sandbox.visible.issuers.issuers.get(resource.did)?.proxies.find(({ id }) => id === resource.proxyId);
  const token = await passThrough(sandbox, parseObject(proxy?.data ?? '') ?? {}, `/${resource.path}`).catch(() => '');
  insist(token, `Unable to fetch the status list ${url}`);
  const [list] = objectsOf(readCredential(decoded(token)).vc.credentialSubject);
  insist(list && list.statusPurpose === entry.statusPurpose, "The status list's purpose doesn't match the entry's");
  const bit = readBit(decodeBitstring(String(list.encodedList)), Number(entry.statusListIndex));
  insist(bit === false, `The credential is ${entry.statusPurpose === 'suspension' ? 'suspended' : 'revoked'}`);
}

export async function requireGoodStatus(sandbox: Sandbox, { vc }: Credential): Promise<void> {
  for (const entry of objectsOf(vc.credentialStatus)) {
    if (entry.type !== 'EbsiAccreditationEntry') {
      await requireClearBit(sandbox, entry);
      continue;
    }
    const [subject] = objectsOf(vc.credentialSubject);
    const expected = attributeUrl(sandbox, idOf(subject) ?? '', String(subject?.reservedAttributeId));
    insist(String(entry.id).replace('/0x', '/') === expected, `The credentialStatus.id must be ${expected}`);
    insist(attributeAt(sandbox, expected).issuerType !== 'Revoked', 'The credential is revoked');
  }
}
