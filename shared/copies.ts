/** Where an answer about timestamps or case files came from. */
export interface Reach {
  source: 'network' | 'mirror';
  /** Why the network could not be read, if it was tried. */
  problem?: string;
}

/** When the network last served something that the mirror holds. */
export interface Seen {
  seenAt: string;
  /** Since when the network has said that it is absent. */
  missingSince?: string;
}

export interface CopiesSync {
  timestamps: number;
  records: number;
  cases: number;
  /** What was left out, and why. */
  gaps: string[];
}
