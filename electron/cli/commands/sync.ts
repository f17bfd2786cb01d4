import { plural } from '@shared/text';
import { wholeNumber } from '../arguments';
import type { DefineCommand } from '../invocation';
import { countsText } from '../registry-lines';

export const define: DefineCommand = (command, cli) => {
  command
    .description('copy the registries into the mirror, for audits and offline use')
    .option('--full', 'also read again the history of attributes that look unchanged')
    .option('--rebuild', 'set a damaged mirror aside and start a new one')
    .option('--concurrency <number>', 'requests under way at once (default: 32)', wholeNumber(1, 256))
    .action(async ({ rebuild, ...options }: { rebuild?: boolean; full?: boolean; concurrency?: number }) => {
      const { rebuildMirror, syncMirror } = await import('@app/registry/sync/sync-mirror');
      const result = await (rebuild ? rebuildMirror : syncMirror)(await cli.context(), options, cli.task);
      cli.out.result(result, [
        `The mirror holds ${countsText(result.counts)}.`,
        `${plural(result.changes, 'change')}, found with ${plural(result.requests, 'request')}${result.resumed ? ', going on from an interrupted sync' : ''}.`,
        ...result.gaps.map((gap) => `Gap: ${gap}`),
      ]);
    });
};
