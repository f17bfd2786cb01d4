import type { Grant } from '@shared/report';
import { attributeUrl, normaliseAttributeId, schemaIdOf, schemaUrl, type RegistryHome } from '../registry-urls';
import { SCHEMA_IDS } from '../schemas/ids';
import type { JwsSigner } from '../signer';
import { EUROPE, TYPES, withBaseTypes } from '../vocabulary';
import { createCredential, type CredentialDraft, type CredentialFrame } from './credential';

export interface AuthorisationDraft extends CredentialFrame {
  network: RegistryHome;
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
  reservedAttributeId: string;
  /** `schemaId` is an id or a URL. The base types are added, and no jurisdiction means Europe. Not for a RootTAO. */
  grants?: Grant[];
}

const ROLE_TYPES = {
  RootTAO: [TYPES.trustChain],
  TAO: [TYPES.accreditation, TYPES.toAccredit],
  TI: [TYPES.accreditation, TYPES.toAttest],
};

export function accreditationDraft(issuer: string, draft: AccreditationDraft): CredentialDraft {
  const { network, role, subject, grants = [] } = draft;
  const reservedAttributeId = normaliseAttributeId(draft.reservedAttributeId) ?? draft.reservedAttributeId;
  // The accreditation schema asks for grants and a parent, which a root and the Support Office lack.
  const fitsSchema = role !== 'RootTAO' && draft.issuerAttributeId !== undefined;
  return {
    ...frameOf(issuer, draft, fitsSchema ? SCHEMA_IDS.accreditation : SCHEMA_IDS.attestation),
    types: ROLE_TYPES[role],
    subject: {
      id: subject,
      reservedAttributeId,
      ...(role !== 'RootTAO' && { accreditedFor: grants.map((grant) => entryOf(grant, network)) }),
    },
    status: { id: attributeUrl(network, subject, reservedAttributeId), type: 'EbsiAccreditationEntry' },
  };
}

export async function createAccreditation(signer: JwsSigner, draft: AccreditationDraft): Promise<string> {
  return createCredential(signer, accreditationDraft(signer.did, draft));
}

/** Whoever holds this can register the subject's DID, so treat it as a secret. */
export async function createOnboarding(signer: JwsSigner, draft: AuthorisationDraft): Promise<string> {
  return createCredential(signer, {
    ...frameOf(signer.did, draft, SCHEMA_IDS.attestation),
    types: [TYPES.onboarding],
    subject: { id: draft.subject, accreditedFor: [] },
  });
}

/** The credential at the very top, which the Support Office files as its own `RootTAO` attribute. */
export async function createSupportOfficeAttestation(
  signer: JwsSigner,
  draft: Omit<AccreditationDraft, 'role' | 'subject' | 'grants' | 'issuerAttributeId'>,
): Promise<string> {
  const grants = [{ schemaId: SCHEMA_IDS.attestation, types: [TYPES.trustChain], jurisdictions: [] }];
  return createAccreditation(signer, { ...draft, role: 'TI', subject: signer.did, grants });
}

function frameOf(issuer: string, draft: AuthorisationDraft, standardSchemaId: string) {
  const { id, issuedAt, validFrom, expiresAt, network, issuerAttributeId } = draft;
  return {
    id,
    issuedAt,
    validFrom,
    expiresAt,
    schemaUrl: schemaUrl(network, draft.schemaId ?? standardSchemaId),
    accreditationUrl: issuerAttributeId && attributeUrl(network, issuer, issuerAttributeId),
  };
}

function entryOf({ schemaId, types, jurisdictions }: Grant, network: RegistryHome) {
  const id = schemaIdOf(schemaId);
  return {
    schemaId: id ? schemaUrl(network, id) : schemaId,
    types: withBaseTypes(types),
    limitJurisdiction: jurisdictions.length > 1 ? jurisdictions : (jurisdictions[0] ?? EUROPE),
  };
}
