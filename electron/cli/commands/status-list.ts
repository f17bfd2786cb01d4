import { mkdir } from 'node:fs/promises';
import path from 'node:path';
import type { Job } from '@shared/api/jobs';
import type { StatusList } from '@shared/credentials';
import { saveFile } from '../inputs';
import { subcommand, type DefineCommand, type Invocation } from '../invocation';
import { finishInterruptedJobs, ownJob, runReview } from '../review';

function listLines({ id, issuer, state, used, prefix, problem, proxyId }: StatusList): string[] {
  const remark = proxyId ? problem : 'No proxy is registered for it yet: host it, then run `trustdesk proxy add`.';
  return [`${id}  ${issuer.name}  ${state}  ${used} used  ${prefix}`, ...(remark ? [`  ${remark}`] : [])];
}

async function showResultOf(cli: Invocation, { result }: Job): Promise<void> {
  const { listId } = result as { listId: string };
  for (const list of await cli.call('credentials.statusLists', {}))
    if (list.id === listId) cli.out.result(list, listLines(list));
}

async function chosen(cli: Invocation, ids: string[], as: string | undefined): Promise<string[]> {
  const all = ids.length > 0 ? ids : (await cli.call('credentials.statusLists', { as })).map(({ id }) => id);
  if (all.length === 0) cli.out.text('There is no status list.');
  return all;
}

export const define: DefineCommand = (command, cli) => {
  command.description('make, check and export the lists that say which credentials are revoked or suspended');

  subcommand(command, 'list', 'list them, and whether verifiers have the latest version')
    .option('--as <name>', "only this issuer's")
    .action(async ({ as }: { as?: string }) => {
      cli.out.list(await cli.call('credentials.statusLists', { as }), listLines, 'There is no status list.');
    });

  subcommand(command, 'create', 'sign an empty list; new credentials go into it once it has a proxy')
    .requiredOption('--as <name>', 'the issuer')
    .option('--prefix <url>', 'the address that will host it (on the sandbox, by default the sandbox itself)')
    .action(async (options: { as: string; prefix?: string }) => {
      const job = await ownJob(cli, () => cli.call('credentials.createList', options));
      if (job) await showResultOf(cli, job);
    });

  subcommand(command, 'sign <id>', 'sign a list that has changed, or whose key was retired')
    .option('--host-lost', 'the published copy is gone for good: sign from the register without reading it')
    .action(async (id: string, { hostLost }: { hostLost?: boolean }) => {
      await finishInterruptedJobs(cli);
      await showResultOf(cli, await runReview(cli, await cli.call('credentials.signList', { id, hostLost })));
    });

  subcommand(command, 'remove <id>', 'delete a list that no proxy leads to and no credential names').action(
    async (id: string) => {
      await cli.call('credentials.removeList', { id });
      cli.out.result({ id }, 'Removed.');
    },
  );

  subcommand(command, 'check [id...]', 'fetch lists as a verifier would, and compare them with the register')
    .option('--as <name>', "only this issuer's")
    .action(async (ids: string[], { as }: { as?: string }) => {
      for (const id of await chosen(cli, ids, as)) {
        const list = await cli.call('credentials.checkList', { id });
        cli.out.result(list, listLines(list));
        if (list.state !== 'published') cli.record('refused');
      }
    });

  subcommand(command, 'export <folder> [id...]', 'write the signed lists as static files, for any web server')
    .option('--as <name>', "only this issuer's")
    .action(async (folder: string, ids: string[], { as }: { as?: string }) => {
      // If the folder cannot be made, writing the first file says why.
      await mkdir(folder, { recursive: true }).catch(() => undefined);
      for (const id of await chosen(cli, ids, as)) {
        for (const handle of await cli.call('credentials.listFiles', { id })) {
          const file = path.join(folder, handle.name);
          await saveFile(cli, handle, file, { secret: false });
          cli.out.result({ id, file }, file);
        }
      }
    });
};
