import { assertWritable, writeUserFile } from '@app/workspace/files/user-files';
import { duration, nonEmpty } from '../arguments';
import { fileInput } from '../inputs';
import type { DefineCommand, Invocation } from '../invocation';
import { runReview } from '../review';

interface PresentOptions {
  as: string;
  audience: string;
  nonce?: string;
  expiresIn?: number;
  out?: string;
}

export async function deliverPresentation(cli: Invocation, job: { id: string }, audience: string, out?: string) {
  const { token } = await cli.call('credentials.presentation', { jobId: job.id });
  if (out) await writeUserFile(out, `${token}\n`);
  cli.out.result({ token, audience, file: out }, out ? `Wrote the presentation to ${out}.` : token);
}

export const define: DefineCommand = (command, cli) => {
  command
    .description('sign a presentation of credentials for one verifier')
    .argument('<file...>', 'files with one credential or more (- for standard input)')
    .requiredOption('--as <name>', 'the holder')
    .requiredOption('--audience <verifier>', 'whom it is for')
    .option('--nonce <text>', "the verifier's challenge")
    .option('--expires-in <length>', 'how long it lasts, such as 10m or 2d (default: 1h)', duration)
    .option('--out <file>', 'write it here (default: standard output)', nonEmpty)
    .action(async (names: string[], { as, audience, nonce, expiresIn: seconds, out }: PresentOptions) => {
      if (out) assertWritable(out);
      const credentials = await Promise.all(names.map((name) => fileInput(cli, name)));
      const review = await cli.call('credentials.present', { as, audience, nonce, seconds, credentials });
      const job = await runReview(cli, review);
      await deliverPresentation(cli, job, audience, out);
    });
};
