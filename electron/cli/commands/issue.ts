import { Option } from 'commander';
import { registerText } from '@app/governance/credentials/export-register';
import { unservedListOf } from '@app/governance/status/lists';
import { credentialPages, describeCredentials } from '@app/governance/status/register';
import { assertWritable, writeUserFile } from '@app/workspace/files/user-files';
import type { IssueProposal } from '@shared/api/credentials';
import type { StatusChoice } from '@shared/credentials';
import { TrustdeskError } from '@shared/errors/index';
import { plural } from '@shared/text';
import { assignment, nonEmpty } from '../arguments';
import { withKindOptions, type KindOptions } from '../credential-options';
import { fileInput, partyInput } from '../inputs';
import type { DefineCommand, Invocation } from '../invocation';
import { ownJob } from '../review';

interface IssueOptions extends KindOptions {
  to?: string;
  csv?: string;
  claims?: string;
  set?: [string, string][];
  validFrom?: string;
  expires?: string;
  status: StatusChoice;
  out?: string;
}

async function plan(cli: Invocation, options: IssueOptions): Promise<IssueProposal> {
  const { as, type: types, schema, validFrom, expires, status, to = '', csv, claims, set } = options;
  const terms = { as, types, schema, validFrom, expires, status };
  if (csv === undefined) {
    const holder = { to: await partyInput(cli, to), claims: claims && (await fileInput(cli, claims)), fields: set };
    return cli.call('credentials.issue', { ...terms, ...holder });
  }
  const outcome = await cli.call('credentials.issueBulk', { ...terms, file: await fileInput(cli, csv) });
  if ('review' in outcome) return outcome;
  for (const problem of outcome.problems) {
    if (cli.out.json) cli.out.result(problem, []);
    cli.out.note(`${csv}:${problem.line}: ${problem.message}`);
  }
  throw new TrustdeskError(
    'CLAIMS_INVALID',
    `${plural(outcome.problems.length, 'row')} cannot be used, so nothing was signed.`,
  );
}

export async function deliver(cli: Invocation, batch: string, out: string | undefined): Promise<void> {
  const context = await cli.context();
  if (out) {
    await writeUserFile(out, registerText(context, { batch }, 'jwt')).catch((error: unknown) => {
      cli.out.note(`Issued, but not saved. Do not issue again: use \`trustdesk credential export --batch ${batch}\`.`);
      throw error;
    });
  }
  for (const rows of credentialPages(context, { batch })) {
    describeCredentials(context, rows).forEach((credential, index) => {
      const token = rows[index]?.token ?? '';
      const said = `Issued ${credential.id} to ${credential.subjectName ?? credential.subject}.`;
      cli.out.result({ ...credential, token, file: out }, out ? said : token);
    });
    await cli.out.drained();
  }
  if (out) cli.out.text(`Wrote ${out}.`);
  const list = unservedListOf(context, batch);
  if (!list) return;
  cli.out.note(
    `Issued, so do not issue again. But verifiers do not get the status list ${list.id} yet. ${list.problem}`,
  );
  cli.noteUnavailable('Host what `trustdesk status-list export` writes, then run `trustdesk status-list check`.');
}

export const define: DefineCommand = (command, cli) => {
  withKindOptions(command)
    .description('issue a credential, or one for each row of a CSV file')
    .option('--to <did>', "the holder: a DID, an identity's name or a card")
    .option('--claims <file>', 'the claims about the holder, as JSON or YAML', nonEmpty)
    .option('--set <name=value>', 'one claim (may be repeated)', assignment)
    .addOption(
      new Option('--csv <file>', 'a column named did, and one for each claim').conflicts(['to', 'claims', 'set']),
    )
    .option('--valid-from <date>', 'when it becomes valid (default: now)')
    .option('--expires <date>', 'when it ends, or "never" (default: as the file says, else never)')
    .addOption(
      new Option('--status <entries>', 'both: it can be revoked and suspended')
        .choices(['auto', 'both', 'revocation', 'none'])
        .default('auto'),
    )
    .option('--out <file>', 'write the tokens here, one a line (default: standard output)', nonEmpty)
    .action(async (options: IssueOptions) => {
      if (options.to === undefined && options.csv === undefined) {
        throw new TrustdeskError('INVALID_INPUT', 'No holder is named.', { remedy: 'Add --to DID, or --csv FILE.' });
      }
      if (options.out) assertWritable(options.out);
      const job = await ownJob(cli, async () => (await plan(cli, options)).review, 'always');
      await deliver(cli, (job.result as Pick<IssueProposal, 'batch'>).batch, options.out);
    });
};
