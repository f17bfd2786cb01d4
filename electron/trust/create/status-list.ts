import type { JsonObject } from '../records';
import { schemaUrl, type RegistryHome } from '../registry-urls';
import { SCHEMA_IDS } from '../schemas/ids';
import type { JwsSigner } from '../signer';
import { encodeBitstring, type StatusListKind, type StatusPurpose } from '../status/bitstring';
import { createCredential, type CredentialFrame } from './credential';

export interface StatusListName {
  /** Where verifiers fetch it, from `statusListUrl`. */
  url: string;
  purpose: StatusPurpose;
  /** `StatusList2021` unless given: EBSI's libraries read no other. */
  kind?: StatusListKind;
}

export interface StatusListDraft extends StatusListName, Omit<CredentialFrame, 'id'> {
  network: RegistryHome;
  /** From `createBitstring`. */
  bits: Uint8Array;
}

const KINDS = {
  StatusList2021: { context: 'https://w3id.org/vc/status-list/2021/v1', schemaId: SCHEMA_IDS.statusList },
  BitstringStatusList: { context: 'https://www.w3.org/ns/credentials/status/v1', schemaId: SCHEMA_IDS.attestation },
};

export function createStatusList(signer: JwsSigner, draft: StatusListDraft): Promise<string> {
  const { url, purpose, kind = 'StatusList2021', network, bits, issuedAt, validFrom, expiresAt } = draft;
  return createCredential(signer, {
    id: url,
    issuedAt,
    validFrom,
    expiresAt,
    contexts: [KINDS[kind].context],
    types: [`${kind}Credential`],
    subject: { id: `${url}#list`, type: kind, statusPurpose: purpose, encodedList: encodeBitstring(bits, kind) },
    schemaUrl: schemaUrl(network, KINDS[kind].schemaId),
  });
}

/** The `credentialStatus` that points a credential at one bit of a list. */
export function statusEntry({ url, purpose, kind = 'StatusList2021' }: StatusListName, index: number): JsonObject {
  return {
    id: `${url}#${index}`,
    type: `${kind}Entry`,
    statusPurpose: purpose,
    statusListIndex: String(index),
    statusListCredential: url,
  };
}
