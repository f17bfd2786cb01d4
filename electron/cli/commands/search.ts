import { wholeNumber } from '../arguments';
import type { DefineCommand } from '../invocation';
import { namedText } from '../registry-lines';
import { viewOf, withViewOptions, type ViewOptions } from '../view-options';

export const define: DefineCommand = (command, cli) => {
  withViewOptions(command)
    .description('find organisations by DID, name, note, credential type or attribute id')
    .argument('<words...>')
    .option('--limit <number>', 'the most to print (default: 100)', wholeNumber(1, 1000))
    .action(async (words: string[], { limit, ...options }: ViewOptions & { limit?: number }) => {
      const view = await viewOf(cli, options);
      const found = await cli.call('registry.search', { ...view, text: words.join(' '), limit });
      const { syncedAt, historyNote } = await cli.call('registry.status', view);
      cli.out.note([`From the sync of ${syncedAt}.`, ...(historyNote ? [historyNote] : [])]);
      for (const organisation of found) {
        const { roles, types, note } = organisation;
        const state =
          roles.length > 0
            ? `${roles.join(', ')}${types.length > 0 ? ` for ${types.join(', ')}` : ''}`
            : 'no active accreditation';
        cli.out.result(organisation, [`${namedText(organisation)}: ${state}`, ...(note ? [`  ${note}`] : [])]);
      }
      if (found.length === 0) cli.out.text('Nothing matches.');
    });
};
