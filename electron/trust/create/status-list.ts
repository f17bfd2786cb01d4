import type { JsonObject } from '../records';
import type { References } from '../references';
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
  references: References;
  /** From `createBitstring`. */
  bits: Uint8Array;
}

const KINDS = {
  StatusList2021: { context: 'https://w3id.org/vc/status-list/2021/v1', schema: 'statusList' },
  BitstringStatusList: { context: 'https://www.w3.org/ns/credentials/status/v1', schema: 'attestation' },
} as const;

export function createStatusList(signer: JwsSigner, draft: StatusListDraft): Promise<string> {
  const { url, purpose, kind = 'StatusList2021', references, bits, issuedAt, validFrom, expiresAt } = draft;
  return createCredential(signer, {
    id: url,
    issuedAt,
    validFrom,
    expiresAt,
    contexts: [KINDS[kind].context],
    types: [`${kind}Credential`],
    subject: { id: `${url}#list`, type: kind, statusPurpose: purpose, encodedList: encodeBitstring(bits, kind) },
    schemaUrl: references.schemaUrl(references.standardSchemas[KINDS[kind].schema]),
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
