import type { Handlers } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import type { ticketsApi } from '@shared/api/tickets';
import { caseLogStatus, noteSightings, purgeCaseLog, startCaseLog, stopCaseLog } from './case-log';
import { replayBundle } from './replay-bundle';

export const handlers: Handlers<typeof ticketsApi> = {
  'tickets.replay': async (context, { file }) =>
    replayBundle(context, { path: fileExchange(context).pathOf(file), name: file.name }),

  'tickets.log': caseLogStatus,
  'tickets.startLog': startCaseLog,
  'tickets.stopLog': stopCaseLog,
  'tickets.purgeLog': (context, { before }) => purgeCaseLog(context, before),
  'tickets.note': (context, { sightings, isRepeat }) => noteSightings(context, [sightings], isRepeat)?.[0] ?? [],
};
