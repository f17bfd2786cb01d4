import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { assertWritable, writeUserFile } from '@app/files/user-files';
import { TrustdeskError } from '@shared/errors/index';
import { plural } from '@shared/text';
import { invitationFile, SECRET_NOTE } from '../chain/hand-over';
import { asOption, fileInput } from '../chain/options';
import { actionLine, reportPlan } from '../chain/plan-lines';
import type { DefineCommand, Invocation } from '../invocation';
import { ownJob, runReview } from '../review';

function prepareFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
  } catch (cause) {
    throw new TrustdeskError('FILE_UNWRITABLE', `${folder} cannot be made into a folder.`, { cause });
  }
  assertWritable(path.join(folder, 'invitation.json'));
}

/** Also those of an earlier run that are still open and not in the folder, such as after a crash. */
async function writeInvitations(cli: Invocation, ids: string[], folder: string): Promise<Map<string, string>> {
  const files = new Map<string, string>();
  let written = 0;
  for (const id of ids) {
    cli.task.progress({ message: 'Writing invitations', done: files.size, total: ids.length });
    const { name, text } = await invitationFile(cli, id);
    const file = path.join(folder, name);
    files.set(id, file);
    // One that was signed again since takes the place of the old copy.
    if (existsSync(file) && readFileSync(file, 'utf8') === text) continue;
    // The workspace keeps each one, so none needs to wait for the disk.
    await writeUserFile(file, text, { secret: true, durable: false });
    written++;
  }
  if (written === 0) return files;
  cli.out.note(`Wrote ${plural(written, 'invitation')} to ${folder}.`);
  const { items } = await cli.call('chain.invitations', { ids, refresh: false });
  if (items.some(({ secret }) => secret)) cli.out.note(SECRET_NOTE);
  return files;
}

export const define: DefineCommand = (command, cli) => {
  command
    .description('carry out a chain file as one resumable job, and write the invitations')
    .argument('<file>', 'YAML, or CSV with the columns did, role and type')
    .addOption(asOption('the accreditor'))
    .option('--out <folder>', 'where the invitations go', 'invitations')
    .action(async (chainFile: string, { as, out }: { as: string; out: string }) => {
      // Planning again finds what that job did, and its invitations among the open ones.
      await ownJob(cli);
      const { plan, review, invitations } = await cli.call('chain.apply', {
        as,
        file: await fileInput(cli, chainFile),
      });
      reportPlan(cli, plan, chainFile);
      if (invitations.length > 0) prepareFolder(out);
      if (review) await runReview(cli, review);
      const files = await writeInvitations(cli, invitations, out);
      for (const action of plan.actions) {
        cli.out.result({ ...action, file: files.get(action.invitation ?? '') }, actionLine(action));
      }
    });
};
