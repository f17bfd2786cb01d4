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

export const ACCREDITATION_STATES = [
  'active',
  'invited',
  'suspended',
  'retired',
  'revoked',
  'expired',
  'not-yet-valid',
  'broken',
  'unknown',
] as const;

export type AccreditationState = (typeof ACCREDITATION_STATES)[number];

export const isRetirement = (ending: Ending | undefined): boolean =>
  ending?.kind === 'retired' || ending?.kind === 'transferred';

const STAND = 'Stand if they are dated before this';
const OTHERS_REVOKED = 'See a revocation, and reject new and earlier credentials alike';

const EFFECTS: Record<EndingKind | 'resumed', [fresh: string, earlier: string, byPolicy: string, others: string]> = {
  suspended: [
    'Fail until it is resumed',
    'Fail until it is resumed',
    STAND,
    "EBSI's libraries go on accepting both, as they never read the status of the accreditation behind a credential. Only verifiers that do read it reject them. To stop all, retire or revoke",
  ],
  resumed: [
    'Valid',
    'Valid again, also those that were signed during the suspension',
    'The same',
    'Accept them once they fetch the new status list',
  ],
  transferred: [
    'Valid under the new accreditation',
    'Fail, as "moved; accredited when issued", unless they are issued again',
    STAND,
    'Reject what cites the old accreditation',
  ],
  retired: ['Fail', 'Fail, as "closed; accredited when issued"', STAND, OTHERS_REVOKED],
  compromised: ['Fail', 'Fail', 'Stand only with a ledger timestamp from before the compromise', OTHERS_REVOKED],
  revoked: ['Fail', 'Fail', 'Fail', OTHERS_REVOKED],
};

/** What an act does to credentials, wherever they were issued. Every review and form says it in these words. */
export function effectsOf(act: keyof typeof EFFECTS): { subject: string; before: string; after: string }[] {
  const [fresh, earlier, byPolicy, others] = EFFECTS[act];
  return [
    { subject: 'New credentials', after: fresh },
    { subject: 'Earlier credentials, wherever they were issued', after: earlier },
    { subject: 'Those, under the policy accredited-when-issued', after: byPolicy },
    { subject: 'Other verifiers', after: others },
  ].map((effect) => ({ ...effect, before: 'As now' }));
}
