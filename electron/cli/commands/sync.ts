import { rebuildMirror, syncMirror } from '@app/mirror/sync/sync-mirror';
import { syncCopies } from '@app/timestamps/sync-copies';
import { plural } from '@shared/text';
import { wholeNumber } from '../arguments';
import type { DefineCommand } from '../invocation';
import { countsText } from '../registry-lines';

interface Options {
  rebuild?: boolean;
  full?: boolean;
  allEvidence?: boolean;
  concurrency?: number;
}

export const define: DefineCommand = (command, cli) => {
  command
    .description('copy the registries into the mirror, for audits and offline use')
    .option('--full', "compare every record and its history, whatever the ledger's logs say")
    .option('--rebuild', 'set a damaged mirror aside and start a new one')
    .option('--all-evidence', "copy everyone's timestamps and case files, however many")
    .option('--concurrency <number>', 'requests under way at once (default: 24)', wholeNumber(1, 256))
    .action(async ({ rebuild, allEvidence: all = false, ...options }: Options) => {
      const result = await (rebuild ? rebuildMirror : syncMirror)(await cli.context(), options, cli.task);
      const evidence = await syncCopies(await cli.context(), { all }, cli.task);
      cli.out.result({ ...result, evidence }, [
        `The mirror holds ${countsText(result.counts)}.`,
        `${plural(result.changes, 'change')}, found with ${plural(result.requests, 'request')}${result.resumed ? ', after a sync that did not finish' : ''}.`,
        result.ledger.reason
          ? `The ledger's logs were not read, so changes are dated only by when they were seen. ${result.ledger.reason}`
          : `It has followed the ledger to block ${result.ledger.block}.`,
        ...result.gaps.map((gap) => `Gap: ${gap}`),
        `It also holds ${plural(evidence.timestamps, 'timestamp')}, ${plural(evidence.records, 'record')} and ${plural(evidence.cases, 'case file')}.`,
        ...evidence.gaps,
      ]);
    });
};
