import { timestampText } from '@shared/timestamps';
import { anchorFile, stamp } from '../evidence/anchor';
import { subcommand, type DefineCommand } from '../invocation';

const AS = ['--as <name>', 'an identity whose did:ebsi is registered'] as const;
const FILES = {
  snapshot: 'anchor a snapshot of this network; opening it then shows the anchor',
  report: 'anchor an audit report; `timestamp check` then shows the anchor',
} as const;

export const define: DefineCommand = (command, cli) => {
  command.description("put the hash of a snapshot, an audit report or the journal's head on the ledger");

  for (const kind of ['snapshot', 'report'] as const) {
    subcommand(command, `${kind} <file>`, FILES[kind])
      .requiredOption(...AS)
      .action(async (file: string, { as }: { as: string }) => {
        const timestamp = await anchorFile(cli, kind, file, as);
        cli.out.result({ kind, file, timestamp }, `${file} is anchored ${timestampText(timestamp)}.`);
      });
  }

  subcommand(command, 'journal', "anchor the journal's head; `journal check` then finds any change up to it")
    .requiredOption(...AS)
    .action(async ({ as }: { as: string }) => {
      let entry = 0;
      const stamped = await stamp(cli, async () => {
        const { review, sequence, hash } = await cli.call('timestamps.anchorJournal', { as });
        entry = sequence;
        return { review, files: [{ name: `entry ${sequence}`, hash }] };
      });
      for (const { timestamp } of stamped) {
        cli.out.result(
          { kind: 'journal', sequence: entry, timestamp },
          `Entry ${entry} is anchored ${timestampText(timestamp)}.`,
        );
      }
    });
};
