import { TrustdeskError } from '@shared/errors/index';
import { didArgument } from '../inputs';
import type { DefineCommand } from '../invocation';
import { namedText } from '../registry-lines';

export const define: DefineCommand = (command, cli) => {
  command
    .description('give an organisation a name or a note that stays on this computer')
    .argument('<did>', 'its DID, name, register number or card file')
    .option('--name <text>', 'an empty text removes the name')
    .option('--note <text>', 'an empty text removes the note')
    .action(async (party: string, annotation: { name?: string; note?: string }) => {
      if (annotation.name === undefined && annotation.note === undefined) {
        throw new TrustdeskError('INVALID_INPUT', 'There is nothing to note.', {
          remedy: 'Give --name, --note or both.',
        });
      }
      const context = await cli.context({ offline: true });
      const did = await didArgument(context, party);
      await cli.call('registry.annotate', { did, ...annotation });
      cli.out.result({ did, ...annotation }, `Noted for ${namedText({ did, name: annotation.name })}.`);
    });
};
