import type { Job, JobState, Stage } from './api/jobs';

export const STAGES = {
  planned: { word: 'Planned', tone: 'neutral' },
  signed: { word: 'Signed', tone: 'info' },
  sent: { word: 'Sent', tone: 'info' },
  mined: { word: 'Mined', tone: 'good' },
  visible: { word: 'Visible', tone: 'good' },
  done: { word: 'Done', tone: 'good' },
  reverted: { word: 'Reverted', tone: 'bad' },
  dropped: { word: 'Dropped', tone: 'warn' },
} as const satisfies Record<Stage, object>;

const STATES = {
  running: { word: 'Running', tone: 'busy' },
  interrupted: { word: 'Interrupted', tone: 'warn' },
  waiting: { word: 'Needs a pin', tone: 'warn' },
  stopped: { word: 'Stopped', tone: 'bad' },
  done: { word: 'Done', tone: 'good' },
  abandoned: { word: 'Abandoned', tone: 'neutral' },
} as const satisfies Record<JobState, object>;

/** Whether its current step is signed, and could still be mined. */
export const isInFlight = ({ stage }: Job): boolean => stage === 'signed' || stage === 'sent' || stage === 'dropped';

type Status = { word: string; tone: (typeof STATES)[JobState]['tone'] };

export function statusOf({ state, stage, error }: Pick<Job, 'state' | 'stage' | 'error'>): Status {
  if (state === 'running' && stage !== 'planned') return { word: STAGES[stage].word, tone: 'busy' };
  if (state !== 'stopped') return STATES[state];
  if (stage === 'reverted' || stage === 'dropped') return STAGES[stage];
  if (stage === 'sent') return { word: 'Last seen pending', tone: 'warn' };
  if (error?.code === 'OUTCOME_UNKNOWN') return { word: 'Outcome unknown', tone: 'warn' };
  return error?.code === 'CANCELLED' ? { word: 'Cancelled', tone: 'warn' } : STATES.stopped;
}
