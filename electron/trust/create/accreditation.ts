import type { Particulars } from '@shared/names';
import type { Grant } from '@shared/report';
import { particularsClaims } from '../particulars';
import type { JsonObject } from '../records';
import { normaliseAttributeId, type References } from '../references';
import { schemaIdOf } from '../schemas/ids';
import type { JwsSigner } from '../signer';
import { EUROPE, TYPES, withBaseTypes } from '../vocabulary';
import { createCredential, type CredentialDraft, type CredentialFrame } from './credential';

export interface AuthorisationDraft extends CredentialFrame {
  references: References;
  /** The DID that receives it. */
  subject: string;
  /** The signer's own attribute. Only the Support Office's self-attestation goes without. */
  issuerAttributeId?: string;
  expiresAt: Date;
  /** The standard schema for this kind of credential unless given. */
  schemaId?: string;
}

export interface AccreditationDraft extends AuthorisationDraft {
  role: 'RootTAO' | 'TAO' | 'TI';
  /** On Core, the salt from which the attribute's id is derived. */
  reservedAttributeId: string;
  /** Of an attribute that exists already. By default it is derived from `reservedAttributeId`. */
  attributeId?: string;
  /** `schemaId` is an id or a URL. The base types are added, and no jurisdiction means Europe. Not for a RootTAO. */
  grants?: Grant[];
  particulars?: Particulars;
  /** From `statusEntry`. It needs a `schemaId` that allows several entries. */
  suspensionEntry?: JsonObject;
}

const ROLE_TYPES = {
  RootTAO: [TYPES.trustChain],
  TAO: [TYPES.accreditation, TYPES.toAccredit],
  TI: [TYPES.accreditation, TYPES.toAttest],
};

export function accreditationDraft(issuer: string, draft: AccreditationDraft): CredentialDraft {
  const { references, role, subject, grants = [] } = draft;
  const reservedAttributeId = normaliseAttributeId(draft.reservedAttributeId) ?? draft.reservedAttributeId;
  // The accreditation schema asks for grants and a parent, which a root and the Support Office lack.
  const fitsSchema = role !== 'RootTAO' && draft.issuerAttributeId !== undefined;
  const registryEntry = {
    id: references.attributeUrl(subject, draft.attributeId ?? references.attributeIdOf(subject, reservedAttributeId)),
    type: 'EbsiAccreditationEntry',
  };
  return {
    ...frameOf(issuer, draft, fitsSchema ? 'accreditation' : role === 'RootTAO' ? 'authorisation' : 'attestation'),
    types: ROLE_TYPES[role],
    subject: {
      id: subject,
      ...particularsClaims(draft.particulars),
      reservedAttributeId,
      ...(role !== 'RootTAO' && { accreditedFor: grants.map((grant) => entryOf(grant, references)) }),
    },
    status: draft.suspensionEntry ? [registryEntry, draft.suspensionEntry] : registryEntry,
  };
}

export async function createAccreditation(signer: JwsSigner, draft: AccreditationDraft): Promise<string> {
  return createCredential(signer, accreditationDraft(signer.did, draft));
}

/** Whoever holds this can register the subject's DID, so treat it as a secret. */
export async function createOnboarding(signer: JwsSigner, draft: AuthorisationDraft): Promise<string> {
  return createCredential(signer, {
    ...frameOf(signer.did, draft, 'authorisation'),
    types: [TYPES.onboarding],
    subject: { id: draft.subject, accreditedFor: [] },
  });
}

/** The credential at the very top, which the Support Office files as its own `RootTAO` attribute. */
export async function createSupportOfficeAttestation(
  signer: JwsSigner,
  draft: Omit<AccreditationDraft, 'role' | 'subject' | 'grants' | 'issuerAttributeId'>,
): Promise<string> {
  const grants = [
    { schemaId: draft.references.standardSchemas.attestation, types: [TYPES.trustChain], jurisdictions: [] },
  ];
  return createAccreditation(signer, { ...draft, role: 'TI', subject: signer.did, grants });
}

function frameOf(issuer: string, draft: AuthorisationDraft, standardSchema: keyof References['standardSchemas']) {
  const { id, issuedAt, validFrom, expiresAt, references, issuerAttributeId } = draft;
  return {
    id,
    issuedAt,
    validFrom,
    expiresAt,
    schemaUrl: references.schemaUrl(draft.schemaId ?? references.standardSchemas[standardSchema]),
    accreditationUrl: issuerAttributeId && references.attributeUrl(issuer, issuerAttributeId),
  };
}

function entryOf({ schemaId, types, jurisdictions }: Grant, references: References) {
  const id = schemaIdOf(schemaId);
  return {
    schemaId: id ? references.schemaUrl(id) : schemaId,
    types: withBaseTypes(types),
    limitJurisdiction: jurisdictions.length > 1 ? jurisdictions : (jurisdictions[0] ?? EUROPE),
  };
}
