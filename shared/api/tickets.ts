import { z } from 'zod';
import type { CaseLogStatus, Seen } from '../case-log';
import type { Report } from '../report';
import { FileHandle, NoInput, operation } from './operation';

export interface Replay {
  /** Where the reports come from, and whose word they are. */
  provenance: string;
  /** Set if a verdict or its code is not the one that the bundle's maker got. */
  discrepancy?: string;
  reports: Report[];
  tokens: { token: string; audience?: string; nonce?: string }[];
}

const Sighting = z.strictObject({
  part: z.string().max(100),
  digest: z.string().max(100),
  id: z.string().optional(),
  verdict: z.enum(['valid', 'invalid', 'undetermined']),
});

export const ticketsApi = {
  /** Judges a bundle's tokens on its evidence alone. It opens no socket, and stores nothing. */
  'tickets.replay': operation('read', { file: FileHandle }).returns<Replay>(),

  'tickets.log': operation('read', NoInput).returns<CaseLogStatus>(),
  'tickets.startLog': operation('write', NoInput).returns<CaseLogStatus>(),
  /** Deletes the log and its key. */
  'tickets.stopLog': operation('write', NoInput).returns<CaseLogStatus>(),
  /** Forgets everything, or what was last seen before a moment. */
  'tickets.purgeLog': operation('write', { before: z.iso.datetime().optional() }).returns<
    CaseLogStatus & { purged: number }
  >(),
  /** Adds to the log, and gives what it knew before. Nothing while it is off. A repeat only updates the verdicts. */
  'tickets.note': operation('write', {
    sightings: z.array(Sighting).max(1000),
    isRepeat: z.boolean().default(false),
  }).returns<Seen[]>(),
};
