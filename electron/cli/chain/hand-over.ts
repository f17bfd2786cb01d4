import { exportInvitation } from '@app/governance/invitations/write-invitation';
import { assertWritable, writeUserFile } from '@app/workspace/files/user-files';
import type { Invitation, Proposal } from '@shared/chain';
import { nameOf } from '@shared/chain-words';
import { textOf, valueAt } from '@trust/json';
import type { Invocation } from '../invocation';
import { earlierJob, runReview } from '../review';

export const SECRET_NOTE =
  'Whoever holds a secret invitation can register that DID. Send it by a confidential channel.';

export async function invitationFile(cli: Invocation, id: string): Promise<{ name: string; text: string }> {
  return exportInvitation(await cli.context(), id);
}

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
  const { text } = await invitationFile(cli, id);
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
