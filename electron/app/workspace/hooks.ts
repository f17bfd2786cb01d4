import type { PartyInput } from '@shared/api/identities';
import type { JournalCheck } from '@shared/api/jobs';
import type { Context, Task } from './context';
import type { Action, AfterIntent, Step } from './steps';

export interface JobToClear {
  id: string;
  steps: readonly Step[];
  /** `new`: it is about to be stored. `unbegun`: it has signed no transaction so far, and goes on after a pause. */
  moment: 'new' | 'unbegun' | 'running';
}

/** The teams whose rule the running job has met, each at the revision that it was held against. */
export type Clearance = ReadonlyMap<string, number>;

export interface JournalAnchor extends Omit<JournalCheck['anchors'][number], 'holds'> {
  /** For one that may be another journal's: the hash of the first entry of the journal that it is about. */
  onlyIfFirst?: string;
}

export interface AnchorQuery {
  /** Whether the journal is an export, which this workspace's own anchors say nothing about. */
  exported: boolean;
  anchoredBy: string[];
  offline: boolean;
}

/** The heads that were recorded outside the journal. */
export type FindAnchors = (
  context: Context,
  query: AnchorQuery,
  task: Task,
) => Promise<{
  anchors: JournalAnchor[];
  problem?: string;
  /** Those of `anchoredBy` who have made none. */ withoutAnchor?: string[];
}>;

/** All that a lower layer asks of a higher one. `wiring/hooks.ts` says who answers. */
export interface Hooks {
  findAction(name: string): Promise<Action>;
  afterIntent: AfterIntent;
  clearJob(context: Context, job: JobToClear, task: Task): Promise<Clearance>;
  journalAnchors: FindAnchors;
  didToTrust(context: Context, party: PartyInput): Promise<string>;
  ensureDemo(context: Context, task?: Task): Promise<void>;
}
