/**
 * Why a check failed or could not be made. Each text is free of personal data, so that it can go in a reply, and
 * says what to do next.
 */
export const FINDING_ADVICE = {
  TOKEN_MALFORMED: 'The text is not a complete credential or presentation. Ask for it again, as a file.',
  FORMAT_UNSUPPORTED: 'Trustdesk cannot check this format. That does not mean it is forged.',
  LIMIT_EXCEEDED: 'The token is larger or deeper than Trustdesk accepts. Ask for a smaller one.',
  ALGORITHM_REFUSED: 'The token is unsigned, or signed in a way that proves nothing. Ask for a properly signed one.',
  ALGORITHM_UNSUPPORTED: 'Trustdesk cannot check this kind of signature. That does not mean it is forged.',
  SIGNATURE_MISSING: 'The token carries no proof. Ask for a signed one.',
  SIGNATURE_MALFORMED: 'The signature is cut off or wrongly encoded. Ask for the token again, as a file.',
  SIGNATURE_INVALID: 'The content was changed after signing, or another key signed it. Do not rely on it.',
  SIGNER_UNKNOWN: 'The token does not say who signed it. Ask its issuer for one that does.',
  DID_MALFORMED: 'An identifier in the token is not a well-formed DID. Its issuer must correct it.',
  DID_METHOD_UNSUPPORTED: 'Trustdesk cannot find keys for this kind of identifier. That does not mean it is forged.',
  DID_NOT_FOUND: 'The signer is not registered on this network. Check that the right network is selected.',
  KEY_FOREIGN: "The token names a key that is not its signer's. Do not rely on it.",
  KEY_NOT_FOUND: 'The signer does not list this key, or no longer does. Ask for a newly signed token.',
  KEY_NOT_AUTHORISED: 'The key may not sign this kind of token. The signer must use another, or authorise this one.',
  KEY_UNSUITABLE: 'The key is too weak, or does not fit the algorithm. The signer must use another.',
  CERTIFICATE_INVALID: "The signer's certificate is unfit, out of date or someone else's. Do not rely on the token.",
  CERTIFICATE_UNTRUSTED: 'The certificate does not lead to a trust anchor. Check the anchors in the trust policy.',
  CLAIM_MISSING: 'The token lacks a required field. Its issuer must correct it.',
  CLAIM_MALFORMED: 'A field in the token has the wrong form. Its issuer must correct it.',
  CLAIM_CONFLICT: 'The token contradicts itself. Its issuer must correct it.',
  CLAIM_UNSIGNED: 'Part of the content is not covered by the signature. Do not rely on it.',
  CONTEXT_UNAVAILABLE: 'A JSON-LD context is needed to check the proof. Allow its host, if you trust it.',
  CONTEXT_UNSIGNED:
    'The document brings terms of its own, which its proof does not cover. Ask for it as it was issued.',
  NOT_YET_VALID: 'The token is not valid yet. Try again once it is, and check the clocks.',
  EXPIRED: 'The token has expired. Ask for a new one.',
  AUDIENCE_MISMATCH: 'The presentation was made for someone else. Ask for one made for you.',
  NONCE_MISMATCH: 'The presentation does not answer this request, and may be a replay. Ask for a new one.',
  HOLDER_MISMATCH: 'The credential was issued to someone other than who presented it.',
  HOLDER_UNPROVEN: 'Nothing proves that the sender holds the credential. Ask for a presentation with key binding.',
  DISCLOSURE_INVALID: 'A disclosed claim was not signed by the issuer. Do not rely on it.',
  CLAIM_WITHHELD: 'The holder withheld a claim that a check needs. Ask for a presentation that discloses it.',
  SCHEMA_MISMATCH: 'The credential does not fit its own schema. Its issuer must correct it.',
  SCHEMA_NOT_FOUND: 'The schema is not registered on this network. Its issuer must correct it.',
  SCHEMA_UNUSABLE: 'The schema cannot be applied. Tell whoever published it.',
  CREDENTIAL_REVOKED: 'The issuer has revoked the credential. Its holder should contact the issuer.',
  CREDENTIAL_SUSPENDED: 'The issuer has suspended the credential. Its holder should contact the issuer.',
  STATUS_LIST_INVALID: "The issuer's status list is faulty, so the credential cannot be relied on. Tell the issuer.",
  STATUS_UNAVAILABLE: 'The status list could not be read, so a revocation cannot be ruled out. Try again later.',
  STATUS_UNSUPPORTED: 'Trustdesk cannot read this kind of status, so a revocation cannot be ruled out. Ask the issuer.',
  ACCREDITATION_MISSING: 'The credential cites no accreditation, so nobody vouches for its issuer.',
  ACCREDITATION_NOT_FOUND: 'A cited accreditation is not in the registry. Check that the right network is selected.',
  ACCREDITATION_REVOKED: 'An accreditation in the trust chain was revoked. The holder should contact the issuer.',
  ACCREDITATION_PENDING: 'An accreditation in the trust chain has not been accepted yet. Its holder must accept it.',
  ACCREDITATION_EXPIRED: 'An accreditation in the trust chain has expired. The issuer needs a new one.',
  ACCREDITATION_NOT_YET_VALID: 'An accreditation in the trust chain was not valid yet at that time.',
  ACCREDITATION_INVALID: 'An accreditation in the trust chain is forged or faulty. Tell whoever governs the chain.',
  ACCREDITATION_MISFILED: 'An accreditation is filed under another holder, id or role. Tell whoever governs the chain.',
  ACCREDITATION_EXCEEDED: 'Someone in the trust chain issued more than their accreditation allows.',
  CHAIN_CYCLE: 'The accreditations vouch for each other and reach no root. Tell whoever governs the chain.',
  CHAIN_TOO_LONG: 'The trust chain is longer or wider than Trustdesk follows.',
  ROOT_UNTRUSTED: 'The trust chain ends at a root that is not trusted here. Check the pinned roots of this network.',
  FOREIGN_REGISTRY: 'The token points to a registry that is not part of this network. Check which network is selected.',
  OTHER_NETWORK: 'The token belongs to another network. Select that network and verify it again.',
  REGISTRY_UNAVAILABLE: 'The registry could not be read. Try again when online, or after a sync.',
  HOST_NOT_ALLOWED: 'An outside host must be contacted to finish the check. Allow it, if you are willing to be seen.',
  HOST_UNAVAILABLE: 'An outside host gave no usable answer. Try again later.',
  ISSUER_NOT_TRUSTED: 'The trust policy does not accept this issuer for this credential.',
  CLAIM_NOT_ALLOWED: 'The issuer is not trusted to state one of the values in the credential.',
  COMPLIANCE_MISSING: 'The trust policy asks for a compliance credential that covers this one. Ask for both together.',
  CHECK_FAILED_TO_RUN:
    'Trustdesk could not finish checking this token. Report it, with the output of `trustdesk doctor`.',
} as const;

export type FindingCode = keyof typeof FINDING_ADVICE;

export type WarningCode =
  | 'CLAIM_GAP'
  | 'KID_INCOMPLETE'
  | 'KEY_RETIRED'
  | 'LEGACY_DID'
  | 'DATE_WITHOUT_ZONE'
  | 'TWO_EXPIRY_DATES'
  | 'NO_EXPIRY'
  | 'STATUS_LIST_ENCODING'
  | 'STATUS_LIST_LATER'
  | 'REVOKED_SINCE'
  | 'NO_RESERVED_ATTRIBUTE'
  | 'TAO_ATTESTS_DIRECTLY'
  | 'PREDATES_ACCREDITATION'
  | 'JURISDICTION_WIDENS'
  | 'NO_CREDENTIALS'
  | 'POSSESSION_UNPROVEN'
  | 'EMBEDDED_PROOF_IGNORED'
  | 'CONTEXT_TRUSTED'
  | 'REVOCATION_UNCHECKED';
