export const CAUSE_TITLES = {
  altered: 'Altered',
  revoked: 'Revoked',
  suspended: 'Suspended',
  retired: 'Closed',
  expired: 'Expired',
  'not-yet-valid': 'Not valid yet',
  untrusted: 'Untrusted',
  faulty: 'Faulty as it was made',
  damaged: 'Damaged in transit',
  setup: "The verifier's own set-up",
  unchecked: 'Could not check',
} as const;

export type Cause = keyof typeof CAUSE_TITLES;

export const ACTOR_TITLES = {
  holder: 'The holder',
  issuer: 'The issuer',
  accreditor: 'Whoever governs the trust chain',
  verifier: 'The verifier',
} as const;

export type Actor = keyof typeof ACTOR_TITLES;

interface Explanation {
  cause: Cause;
  /** Who must act. `signer` is the issuer of a credential, and the holder of a presentation. */
  actor: Actor | 'signer';
  meaning: string;
  nextStep: string;
}

/** Why a check failed or could not be made. The texts are free of personal data, so that they can go in a reply. */
export const FINDINGS = {
  TOKEN_MALFORMED: {
    cause: 'damaged',
    actor: 'holder',
    meaning: 'The text is not a complete credential or presentation.',
    nextStep: 'Ask for it again, as a file.',
  },
  FORMAT_UNSUPPORTED: {
    cause: 'unchecked',
    actor: 'holder',
    meaning: 'Trustdesk cannot check this format, which does not mean it is forged.',
    nextStep: 'Ask for it in another format, or ask its issuer to confirm it.',
  },
  LIMIT_EXCEEDED: {
    cause: 'unchecked',
    actor: 'holder',
    meaning: 'It is larger or deeper than Trustdesk accepts.',
    nextStep: 'Ask for a smaller one.',
  },
  ALGORITHM_REFUSED: {
    cause: 'untrusted',
    actor: 'signer',
    meaning: 'It is unsigned, or signed in a way that proves nothing.',
    nextStep: 'Ask for a properly signed one.',
  },
  ALGORITHM_UNSUPPORTED: {
    cause: 'unchecked',
    actor: 'signer',
    meaning: 'Trustdesk cannot check this kind of signature, which does not mean it is forged.',
    nextStep: 'Ask for one that is signed in another way.',
  },
  SIGNATURE_MISSING: {
    cause: 'untrusted',
    actor: 'signer',
    meaning: 'It carries no proof.',
    nextStep: 'Ask for a signed one.',
  },
  SIGNATURE_MALFORMED: {
    cause: 'damaged',
    actor: 'holder',
    meaning: 'The signature is cut off or wrongly encoded.',
    nextStep: 'Ask for the token again, as a file.',
  },
  SIGNATURE_INVALID: {
    cause: 'altered',
    actor: 'holder',
    meaning: 'The signature does not match: the content was changed after signing, or another key signed it.',
    nextStep: 'Do not rely on it. Ask for it as it was issued.',
  },
  SIGNER_UNKNOWN: {
    cause: 'faulty',
    actor: 'signer',
    meaning: 'It does not say who signed it.',
    nextStep: 'Ask its issuer for one that does.',
  },
  DID_MALFORMED: {
    cause: 'faulty',
    actor: 'signer',
    meaning: 'An identifier in the token is not a well-formed DID.',
    nextStep: 'Its issuer must correct it.',
  },
  DID_METHOD_UNSUPPORTED: {
    cause: 'unchecked',
    actor: 'signer',
    meaning: 'Trustdesk cannot find keys for this kind of identifier, which does not mean it is forged.',
    nextStep: 'Ask its signer to confirm it.',
  },
  DID_NOT_FOUND: {
    cause: 'untrusted',
    actor: 'verifier',
    meaning: 'The signer is not registered on this network.',
    nextStep: 'Check that the right network is selected.',
  },
  KEY_FOREIGN: {
    cause: 'untrusted',
    actor: 'signer',
    meaning: "It names a key that is not its signer's.",
    nextStep: 'Do not rely on it. Ask for a newly signed token.',
  },
  KEY_NOT_FOUND: {
    cause: 'untrusted',
    actor: 'signer',
    meaning: 'The signer does not list this key, or no longer does.',
    nextStep: 'Ask for a newly signed token.',
  },
  KEY_REVOKED: {
    cause: 'revoked',
    actor: 'signer',
    meaning: 'The key that signed the token has been revoked, or has expired.',
    nextStep: 'Ask for a newly signed token.',
  },
  KEY_HANDED_OVER: {
    cause: 'unchecked',
    actor: 'issuer',
    meaning: 'A former holder has the key that signed, and the issuer has no record of this credential.',
    nextStep: 'Ask the issuer whether it is genuine, and for a newly signed one.',
  },
  KEY_NOT_AUTHORISED: {
    cause: 'untrusted',
    actor: 'signer',
    meaning: 'The key may not sign this kind of token.',
    nextStep: 'The signer must use another, or authorise this one.',
  },
  KEY_UNSUITABLE: {
    cause: 'faulty',
    actor: 'signer',
    meaning: 'The key is too weak, or does not fit the algorithm.',
    nextStep: 'The signer must use another.',
  },
  CERTIFICATE_INVALID: {
    cause: 'untrusted',
    actor: 'issuer',
    meaning: "The signer's certificate is unfit, out of date or someone else's.",
    nextStep: 'Do not rely on the token. Its issuer must sign it under a sound certificate.',
  },
  CERTIFICATE_EXPIRED: {
    cause: 'expired',
    actor: 'issuer',
    meaning: 'A certificate behind the signature is out of date.',
    nextStep: 'Ask for a newly signed token.',
  },
  CERTIFICATE_REVOKED: {
    cause: 'revoked',
    actor: 'issuer',
    meaning: 'A certificate behind the signature has been revoked.',
    nextStep: 'Do not rely on the token. Its holder should contact the issuer.',
  },
  CERTIFICATE_UNTRUSTED: {
    cause: 'untrusted',
    actor: 'verifier',
    meaning: 'The certificate does not lead to a trust anchor.',
    nextStep: 'If you trust this issuer, add its trust anchor or a trusted list that names it.',
  },
  REVOCATION_UNAVAILABLE: {
    cause: 'unchecked',
    actor: 'verifier',
    meaning: 'Whether a certificate was revoked could not be read.',
    nextStep: 'Try again later.',
  },
  TRUST_LIST_UNAVAILABLE: {
    cause: 'setup',
    actor: 'verifier',
    meaning: 'A trusted list is missing or out of date.',
    nextStep: 'Update the trusted lists, and verify again.',
  },
  DECRYPTION_KEY_MISSING: {
    cause: 'setup',
    actor: 'verifier',
    meaning: 'The response is encrypted for the verifier that asked for it.',
    nextStep: "Verify it again with that verifier's key.",
  },
  DECRYPTION_FAILED: {
    cause: 'setup',
    actor: 'verifier',
    meaning: 'The response was encrypted for another key, or was changed on its way.',
    nextStep: 'Check that the key is the one of this request.',
  },
  REQUEST_UNKNOWN: {
    cause: 'setup',
    actor: 'verifier',
    meaning: "The holder's proof can be checked only against the request that it answers.",
    nextStep: "Verify it again with that request's audience, nonce and address.",
  },
  CLAIM_MISSING: {
    cause: 'faulty',
    actor: 'signer',
    meaning: 'It lacks a required field.',
    nextStep: 'Its issuer must correct it.',
  },
  CLAIM_MALFORMED: {
    cause: 'faulty',
    actor: 'signer',
    meaning: 'A field in the token has the wrong form.',
    nextStep: 'Its issuer must correct it.',
  },
  CLAIM_CONFLICT: {
    cause: 'faulty',
    actor: 'signer',
    meaning: 'It contradicts itself.',
    nextStep: 'Its issuer must correct it.',
  },
  CLAIM_UNSIGNED: {
    cause: 'altered',
    actor: 'holder',
    meaning: 'Part of the content is not covered by the signature.',
    nextStep: 'Do not rely on it. Ask for it as it was issued.',
  },
  CONTEXT_UNAVAILABLE: {
    cause: 'setup',
    actor: 'verifier',
    meaning: 'A JSON-LD context is needed to check the proof.',
    nextStep: 'Allow its host, if you trust it.',
  },
  CONTEXT_UNSIGNED: {
    cause: 'unchecked',
    actor: 'holder',
    meaning: 'The document brings terms of its own, which its proof does not cover.',
    nextStep: 'Ask for it as it was issued.',
  },
  NOT_YET_VALID: {
    cause: 'not-yet-valid',
    actor: 'verifier',
    meaning: 'It is not valid yet.',
    nextStep: 'Try again once it is, and check the clocks.',
  },
  EXPIRED: { cause: 'expired', actor: 'signer', meaning: 'It has expired.', nextStep: 'Ask for a new one.' },
  AUDIENCE_MISMATCH: {
    cause: 'untrusted',
    actor: 'holder',
    meaning: 'The presentation was made for someone else.',
    nextStep: 'Ask for one made for you.',
  },
  NONCE_MISMATCH: {
    cause: 'untrusted',
    actor: 'holder',
    meaning: 'The presentation does not answer this request, and may be a replay.',
    nextStep: 'Ask for a new one.',
  },
  HOLDER_MISMATCH: {
    cause: 'untrusted',
    actor: 'holder',
    meaning: 'The credential was issued to someone other than who presented it.',
    nextStep: 'Ask its real holder to present it.',
  },
  HOLDER_PROOF_INVALID: {
    cause: 'untrusted',
    actor: 'holder',
    meaning: 'The presentation does not answer this request, or was not made by the holder.',
    nextStep: "Check the request's values, then ask for a new presentation.",
  },
  HOLDER_UNPROVEN: {
    cause: 'untrusted',
    actor: 'holder',
    meaning: 'Nothing proves that the sender holds the credential.',
    nextStep: 'Ask for a presentation with key binding.',
  },
  DISCLOSURE_INVALID: {
    cause: 'altered',
    actor: 'holder',
    meaning: 'A disclosed claim was not signed by the issuer.',
    nextStep: 'Do not rely on it. Ask for a new presentation.',
  },
  CLAIM_WITHHELD: {
    cause: 'unchecked',
    actor: 'holder',
    meaning: 'The holder withheld a claim that a check needs.',
    nextStep: 'Ask for a presentation that discloses it.',
  },
  SCHEMA_MISMATCH: {
    cause: 'faulty',
    actor: 'issuer',
    meaning: 'The credential does not fit its own schema.',
    nextStep: 'Its issuer must correct it.',
  },
  SCHEMA_NOT_FOUND: {
    cause: 'faulty',
    actor: 'issuer',
    meaning: 'The schema is not registered on this network.',
    nextStep: 'Its issuer must correct it.',
  },
  SCHEMA_UNUSABLE: {
    cause: 'unchecked',
    actor: 'issuer',
    meaning: 'The schema cannot be applied.',
    nextStep: 'Tell whoever published it.',
  },
  CREDENTIAL_REVOKED: {
    cause: 'revoked',
    actor: 'holder',
    meaning: 'The issuer has revoked the credential.',
    nextStep: 'Its holder should contact the issuer.',
  },
  CREDENTIAL_SUSPENDED: {
    cause: 'revoked',
    actor: 'holder',
    meaning: 'The issuer has suspended the credential.',
    nextStep: 'Its holder should contact the issuer.',
  },
  STATUS_LIST_INVALID: {
    cause: 'faulty',
    actor: 'issuer',
    meaning: "The issuer's status list is faulty, so the credential cannot be relied on.",
    nextStep: 'Tell the issuer.',
  },
  STATUS_LIST_STALE: {
    cause: 'unchecked',
    actor: 'issuer',
    meaning: "The issuer's status list is out of date, so a revocation cannot be ruled out.",
    nextStep: 'Try again later, and tell the issuer if it lasts.',
  },
  STATUS_SIGNER_UNPROVEN: {
    cause: 'unchecked',
    actor: 'issuer',
    meaning: "Nothing shows that the status list's signer speaks for the issuer.",
    nextStep: 'Ask the issuer whether the credential still stands.',
  },
  STATUS_UNAVAILABLE: {
    cause: 'unchecked',
    actor: 'verifier',
    meaning: 'The status list could not be read, so a revocation cannot be ruled out.',
    nextStep: 'Try again later.',
  },
  STATUS_UNSUPPORTED: {
    cause: 'unchecked',
    actor: 'issuer',
    meaning: 'Trustdesk cannot read this kind of status, so a revocation cannot be ruled out.',
    nextStep: 'Ask the issuer.',
  },
  ACCREDITATION_MISSING: {
    cause: 'untrusted',
    actor: 'verifier',
    meaning: 'The credential cites no accreditation, so nobody vouches for its issuer.',
    nextStep: 'If you trust the issuer, say so in a trust policy.',
  },
  ACCREDITATION_NOT_FOUND: {
    cause: 'untrusted',
    actor: 'verifier',
    meaning: 'A cited accreditation is not in the registry.',
    nextStep: 'Check that the right network is selected.',
  },
  ACCREDITATION_REVOKED: {
    cause: 'revoked',
    actor: 'issuer',
    meaning: 'An accreditation in the trust chain was revoked.',
    nextStep: 'The holder should contact the issuer.',
  },
  ACCREDITATION_SUSPENDED: {
    cause: 'suspended',
    actor: 'accreditor',
    meaning: 'An accreditation in the trust chain is suspended, and may be resumed.',
    nextStep: 'Check again later, or ask the accreditor.',
  },
  ACCREDITATION_RETIRED: {
    cause: 'retired',
    actor: 'verifier',
    meaning: 'An organisation in the trust chain has closed, merged or moved, in good standing.',
    nextStep: 'To accept what was issued before that, verify under the policy accredited-when-issued.',
  },
  NOT_ACCREDITED_WHEN_ISSUED: {
    cause: 'untrusted',
    actor: 'issuer',
    meaning: "An accreditation in the trust chain was not in force at the credential's date.",
    nextStep: 'The holder should contact the issuer.',
  },
  ACCREDITATION_UNDATED: {
    cause: 'unchecked',
    actor: 'verifier',
    meaning: "No log of the ledger shows that an accreditation was filed by the credential's date.",
    nextStep: "Verify again on a node that serves the ledger's logs, or after a sync with one.",
  },
  ACCREDITATION_UNCONFIRMED: {
    cause: 'unchecked',
    actor: 'verifier',
    meaning: "The accreditation of the credential's date was signed with a key that is gone, so it cannot be checked.",
    nextStep: "Ask the issuer's accreditor whether it granted that term.",
  },
  ACCREDITATION_PENDING: {
    cause: 'untrusted',
    actor: 'issuer',
    meaning: 'An accreditation in the trust chain has not been accepted yet.',
    nextStep: 'Its holder must accept it.',
  },
  ACCREDITATION_EXPIRED: {
    cause: 'expired',
    actor: 'accreditor',
    meaning: 'An accreditation in the trust chain has expired.',
    nextStep: 'The issuer needs a new one.',
  },
  ACCREDITATION_NOT_YET_VALID: {
    cause: 'not-yet-valid',
    actor: 'issuer',
    meaning: 'An accreditation in the trust chain was not valid yet at that time.',
    nextStep: 'Try again once it is, or ask the issuer.',
  },
  ACCREDITATION_INVALID: {
    cause: 'untrusted',
    actor: 'accreditor',
    meaning: 'An accreditation in the trust chain is forged or faulty.',
    nextStep: 'Tell whoever governs the chain.',
  },
  ACCREDITATION_MISFILED: {
    cause: 'untrusted',
    actor: 'accreditor',
    meaning: 'An accreditation is filed under another holder, id or role.',
    nextStep: 'Tell whoever governs the chain.',
  },
  ACCREDITATION_EXCEEDED: {
    cause: 'untrusted',
    actor: 'accreditor',
    meaning: 'Someone in the trust chain issued more than their accreditation allows.',
    nextStep: 'Tell whoever governs the chain.',
  },
  CHAIN_CYCLE: {
    cause: 'untrusted',
    actor: 'accreditor',
    meaning: 'The accreditations vouch for each other and reach no root.',
    nextStep: 'Tell whoever governs the chain.',
  },
  CHAIN_TOO_LONG: {
    cause: 'unchecked',
    actor: 'accreditor',
    meaning: 'The trust chain is longer or wider than Trustdesk follows.',
    nextStep: 'Tell whoever governs the chain.',
  },
  ROOT_UNTRUSTED: {
    cause: 'untrusted',
    actor: 'verifier',
    meaning: 'The trust chain ends at a root that is not trusted here.',
    nextStep: 'Check the pinned roots of this network.',
  },
  FOREIGN_REGISTRY: {
    cause: 'untrusted',
    actor: 'verifier',
    meaning: 'It points to a registry that is not part of this network.',
    nextStep: 'Check which network is selected.',
  },
  OTHER_NETWORK: {
    cause: 'setup',
    actor: 'verifier',
    meaning: 'It belongs to another network.',
    nextStep: 'Select that network and verify it again.',
  },
  REGISTRY_UNAVAILABLE: {
    cause: 'unchecked',
    actor: 'verifier',
    meaning: 'The registry could not be read.',
    nextStep: 'Try again when online, or after a sync.',
  },
  HOST_NOT_ALLOWED: {
    cause: 'setup',
    actor: 'verifier',
    meaning: 'An outside host must be contacted to finish the check.',
    nextStep: 'Allow it, if you are willing to be seen.',
  },
  HOST_UNAVAILABLE: {
    cause: 'unchecked',
    actor: 'verifier',
    meaning: 'An outside host gave no usable answer.',
    nextStep: 'Try again later.',
  },
  ISSUER_NOT_TRUSTED: {
    cause: 'untrusted',
    actor: 'verifier',
    meaning: 'The trust policy does not accept this issuer for this credential.',
    nextStep: 'Ask for one from an accepted issuer, or add this one to the policy.',
  },
  CLAIM_NOT_ALLOWED: {
    cause: 'untrusted',
    actor: 'issuer',
    meaning: 'The issuer is not trusted to state one of the values in the credential.',
    nextStep: 'Ask for a credential without that value.',
  },
  COMPLIANCE_MISSING: {
    cause: 'untrusted',
    actor: 'holder',
    meaning: 'The trust policy asks for a compliance credential that covers this one.',
    nextStep: 'Ask for both together.',
  },
  CHECK_FAILED_TO_RUN: {
    cause: 'unchecked',
    actor: 'verifier',
    meaning: 'Trustdesk could not finish checking this token.',
    nextStep: 'Report it to the makers of Trustdesk, with this message.',
  },
} as const satisfies Record<string, Explanation>;

export type FindingCode = keyof typeof FINDINGS;

/** Their meaning is all that there is to say, so it is their message too. */
export const PLAIN_CODES = [
  'SIGNATURE_INVALID',
  'SIGNER_UNKNOWN',
  'CREDENTIAL_REVOKED',
  'CREDENTIAL_SUSPENDED',
] as const;

export const FINDING_ADVICE = Object.fromEntries(
  Object.entries(FINDINGS).map(([code, { meaning, nextStep }]) => [code, `${meaning} ${nextStep}`]),
) as Record<FindingCode, string>;

export type WarningCode =
  | 'CLAIM_GAP'
  | 'CLAIM_DIFFERS'
  | 'FORMAT_DEPARTURE'
  | 'CLOCK_AHEAD'
  | 'ISSUER_UNPROVEN'
  | 'ISSUER_UNCHECKED'
  | 'SELF_ASSERTED'
  | 'ROOT_IN_CHAIN'
  | 'KID_INCOMPLETE'
  | 'KEY_RETIRED'
  | 'LEGACY_DID'
  | 'DATE_WITHOUT_ZONE'
  | 'TWO_EXPIRY_DATES'
  | 'NO_EXPIRY'
  | 'STATUS_LIST_ENCODING'
  | 'STATUS_LIST_LATER'
  | 'REVOKED_SINCE'
  | 'KEY_REVOKED_SINCE'
  | 'ENDED_SINCE'
  | 'DATE_UNPROVEN'
  | 'NO_RESERVED_ATTRIBUTE'
  | 'TAO_ATTESTS_DIRECTLY'
  | 'PREDATES_ACCREDITATION'
  | 'JURISDICTION_WIDENS'
  | 'NO_CREDENTIALS'
  | 'POSSESSION_UNPROVEN'
  | 'EMBEDDED_PROOF_IGNORED'
  | 'CONTEXT_TRUSTED'
  | 'REVOCATION_UNCHECKED';
