import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { exportInvitation } from '@app/governance/invitations/write-invitation';
import { assertWritable, writeUserFile } from '@app/workspace/files/user-files';
import type { Invitation, Proposal } from '@shared/chain';
import { nameOf } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import { plural } from '@shared/text';
import { textOf, valueAt } from '@trust/json';
import type { Invocation } from '../invocation';
import { earlierJob, runReview } from '../review';

export const SECRET_NOTE =
  'Whoever holds a secret invitation can register that DID. Send it by a confidential channel.';

function nextStep(invitation: Invitation, out = 'FILE'): string[] {
  const { stage, identity, secret } = invitation;
  if (stage === 'accepted') return [];
  if (identity)
    return [`Accept it with: trustdesk accept ${out} --as ${identity.includes(' ') ? `"${identity}"` : identity}`];
  return [
    `Send it to ${nameOf(invitation)}, who accepts it with \`trustdesk accept\`.`,
    ...(secret ? [SECRET_NOTE] : []),
  ];
}

/** Without a file, the invitation itself is the result, so that standard output can be saved and accepted. */
export async function handOver(cli: Invocation, id: string, out: string | undefined): Promise<void> {
  const [invitation] = (await cli.call('chain.invitations', { ids: [id] })).items;
  if (!invitation) return;
  const { text } = await exportInvitation(await cli.context(), id);
  const { did, role, attributeId, stage, secret } = invitation;
  const facts = { id: invitation.id, did, role, attributeId, stage, secret };
  if (out) {
    await writeUserFile(out, text, { secret: true });
    cli.out.result({ ...facts, file: out }, `Wrote the invitation for ${nameOf(invitation)} to ${out}.`);
  } else {
    cli.out.result({ ...facts, ...(JSON.parse(text) as object) }, text.trimEnd().split('\n'));
  }
  cli.out.note(nextStep(invitation, out));
}

/** A whole command that ends in one invitation. */
export async function inviteAndHandOver(
  cli: Invocation,
  out: string | undefined,
  plan: () => Promise<Proposal>,
): Promise<void> {
  if (out) assertWritable(out);
  const earlier = textOf(valueAt((await earlierJob(cli))?.result, 'invitation'));
  if (earlier) return handOver(cli, earlier, out);
  const { review, invitation } = await plan();
  if (review) await runReview(cli, review);
  else cli.out.note('The same invitation is waiting already, so nothing new was signed.');
  await handOver(cli, invitation, out);
}

export function prepareFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
  } catch (cause) {
    throw new TrustdeskError('FILE_UNWRITABLE', `${folder} cannot be made into a folder.`, { cause });
  }
  assertWritable(path.join(folder, 'invitation.json'));
}

/** Also those of an earlier run that are still open and not in the folder, such as after a crash. */
export async function writeInvitations(cli: Invocation, ids: string[], folder: string): Promise<Map<string, string>> {
  const files = new Map<string, string>();
  let written = 0;
  for (const id of ids) {
    cli.task.progress({ message: 'Writing invitations', done: files.size, total: ids.length });
    const { name, text } = await exportInvitation(await cli.context(), id);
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
