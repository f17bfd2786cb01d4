import { existsSync } from 'node:fs';
import { TrustdeskError } from '@shared/errors/index';
import type { View } from '@shared/registry';
import { moment } from '../arguments';
import type { DefineCommand, Invocation } from '../invocation';
import { changeLine } from '../registry-lines';
import { viewOf } from '../view-options';

const PAGE = 1000;

function momentOf(text: string): string | undefined {
  try {
    return text === 'now' ? undefined : moment(text);
  } catch {
    throw new TrustdeskError('INVALID_INPUT', `${text} is neither a file nor a time.`, {
      remedy: 'Give a snapshot file, "now", or a time such as 2026-03-01 or 2026-03-01T12:00:00Z.',
    });
  }
}

function sideOf(cli: Invocation, text: string, snapshot?: string): Promise<View> {
  return viewOf(cli, existsSync(text) ? { snapshot: text } : { at: momentOf(text), snapshot });
}

export const define: DefineCommand = (command, cli) => {
  command
    .description('list what changed between two moments or two snapshots')
    .argument('<from>', 'a time or a snapshot file')
    .argument('[to]', 'a time or a snapshot file', 'now')
    .option('--snapshot <file>', 'take the times from this snapshot instead of the mirror')
    .action(async (first: string, second: string, { snapshot }: { snapshot?: string }) => {
      const sides = { from: await sideOf(cli, first, snapshot), to: await sideOf(cli, second, snapshot) };
      for (let offset = 0, total = 1; offset < total; offset += PAGE) {
        const page = await cli.call('registry.compare', { ...sides, offset, limit: PAGE });
        if (offset === 0) cli.out.note(page.caveats);
        if ((total = page.total) === 0) cli.out.text('Nothing changed.');
        for (const change of page.items) cli.out.result(change, changeLine(change));
        await cli.out.drained();
      }
    });
};
