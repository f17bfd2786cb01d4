import { describeTerms } from '@shared/chain-words';
import { fileInput } from '../inputs';
import type { DefineCommand } from '../invocation';
import { earlierJob, runReview } from '../review';

export const define: DefineCommand = (command, cli) => {
  command
    .description('take up an invitation: register the DID and its keys, and file the accreditation')
    .argument('<file...>', 'an invitation, or the bare credentials from another EBSI tool (- for standard input)')
    .option('--as <name>', 'the invited identity (default: the one that the invitation names)')
    .action(async (paths: string[], { as }: { as?: string }) => {
      const earlier = await earlierJob(cli);
      const files = await Promise.all(paths.map((path) => fileInput(cli, path)));
      const { contents, review } = await cli.call('chain.accept', { source: { files }, as });
      const job = review ? await runReview(cli, review) : earlier;

      const { identity, credentials, fingerprint } = contents;
      const roles = credentials.filter(({ role }) => role !== 'onboard');
      const lines = roles.map((credential) => `${identity} is a ${describeTerms(credential)}.`);
      if (roles.length === 0) lines.push(`The DID of ${identity} is registered.`);
      cli.out.result({ ...contents, job: job?.id }, job ? lines : 'This was accepted before, so nothing was signed.');
      if (roles.length < credentials.length) {
        cli.out.note(`If the accreditor asks for your key's fingerprint, it is ${fingerprint}.`);
      }
    });
};
