import type { AccreditationState } from './endings';
import type { Change, ChangeKind, Named, Role } from './registry';
import type { RevisionAct } from './ledger-events';

export interface RegisterRow extends Pick<Named, 'did' | 'nameSource' | 'nameDoubt' | 'identifiers'> {
  name: string | null;
  /** For one that has ended, the role that it had. */
  role: Role | null;
  types: string[];
  accreditedBy: string;
  attributeId: string;
  state: AccreditationState;
  /** When the ledger recorded the revision that is shown. Null, like the next two, where no log dates it. */
  since: string | null;
  block: number | null;
  transaction: string | null;
  validUntil?: string;
  /** Why it is not active. */
  reason?: string;
}

export interface HistoryEvent extends Omit<Change, 'kind' | 'seenAt'> {
  kind: ChangeKind | RevisionAct;
  /** The block's time. Without a `block`, when the mirror first saw the change. */
  time: string;
  block: number | null;
  transaction: string | null;
  /** The account that signed the transaction. */
  sender: string | null;
  /** The DID that listed the sender's key, unless several did. */
  actor: Named | null;
  before: object | null;
  after: object | null;
}

/** `undated`: the two differ, and no log says since when. */
export type LedgerDifferenceKind = 'later' | 'left-out' | 'added' | 'redated' | 'undated';

export interface LedgerDifference {
  difference: LedgerDifferenceKind;
  /** With `did` and `item`, it names the record as a snapshot does. */
  kind: string;
  did: string;
  item: string;
  message: string;
  transaction?: string;
}

export interface LedgerCheck {
  result: 'agrees' | 'contradicted' | 'undetermined';
  /** Gravest first. */
  differences: LedgerDifference[];
  caveats: string[];
}

export const LEDGER_CHECK_WORDS: Record<LedgerCheck['result'], string> = {
  agrees: 'The ledger confirms the snapshot: nothing was left out, added or redated.',
  contradicted: 'The ledger contradicts the snapshot.',
  undetermined: 'The ledger neither confirms nor contradicts all of the snapshot.',
};
