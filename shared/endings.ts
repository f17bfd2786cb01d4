/** Mildest first. `transferred` is a retirement of an organisation that goes on under another accreditor. */
export const ENDING_KINDS = ['suspended', 'transferred', 'retired', 'compromised', 'revoked'] as const;

export type EndingKind = (typeof ENDING_KINDS)[number];

/** How an accreditation ended, as its accreditor or its root has stated. */
export interface Ending {
  kind: EndingKind;
  by: string;
  /** Nothing that is dated from then on stands. Absent if the statement cannot be read: then nothing stands. */
  since?: string;
  /** Of a retired organisation, the one that carries on its work. Of a transferred one, its new accreditor. */
  successor?: string;
  decision?: string;
}

export type AccreditationState =
  'active' | 'invited' | 'suspended' | 'retired' | 'revoked' | 'expired' | 'not-yet-valid' | 'broken' | 'unknown';

export const isRetirement = (ending: Ending | undefined): boolean =>
  ending?.kind === 'retired' || ending?.kind === 'transferred';
