import { zipSync } from 'fflate';
import { z } from 'zod';
import { named } from '@app/mirror/names/named';
import { presentTree } from '@app/mirror/names/naming';
import { currentSignedName } from '@app/mirror/names/signed-names';
import type { Context, Task } from '@app/workspace/context';
import { csvFile } from '@app/workspace/files/write-csv';
import type { CampaignMember } from '@shared/campaigns';
import { dayOf, nameOf } from '@shared/chain-words';
import type { StoredCampaign } from '@store/campaigns';
import { exportInvitation, invitationFileName, requireInvitation } from '../invitations/write-invitation';

/** An office writes the address in either cell, alone or among other words. */
export function addressesOf({ email, contact }: CampaignMember): string[] {
  return (email ?? contact ?? '').split(/[\s,;<>()]+|mailto:/).filter((word) => z.email().safeParse(word).success);
}

export function chaseList(context: Context, members: readonly CampaignMember[]): string {
  return csvFile(
    ['Organisation', 'DID', 'Contact', 'Email', 'Phone', 'Deadline', 'Reminders', 'Last reminded', 'Invitation'],
    members.map((member) => {
      const { name, did, contact, phone, deadline = '', reminders, invitation } = member;
      const file = invitationFileName(requireInvitation(context, invitation));
      const last = dayOf(reminders.at(-1) ?? '');
      return [name, did, contact, addressesOf(member).join(', '), phone, dayOf(deadline), reminders.length, last, file];
    }),
  );
}

function letterOf({ kind }: StoredCampaign, sender: string, member: CampaignMember, file: string) {
  const { contact, deadline, expires = '', reminders } = member;
  const by = deadline ? ` by ${dayOf(deadline)}` : '';
  const organisation = nameOf(member);
  const news =
    kind === 'renew'
      ? `${sender} has renewed the accreditation of ${organisation} until ${dayOf(expires)}. The renewal counts once you have accepted it.`
      : `${sender} has changed its signing key, and has signed the accreditation of ${organisation} again. The terms are the same.`;
  return {
    subject: `${reminders.length > 0 ? 'Reminder: please' : 'Please'} accept the accreditation of ${organisation}${by}`,
    text: [
      `Dear ${contact && !contact.includes('@') ? contact : organisation},`,
      news,
      `Please accept the attached invitation${by}. Open it under Accept in Trustdesk, or run:`,
      `    trustdesk accept ${file}`,
      `It is for ${member.did}.`,
      sender,
    ].join('\n\n'),
  };
}

/** Each is an `.eml` file that a mail program opens as a draft. */
export async function messageArchive(
  context: Context,
  campaign: StoredCampaign,
  members: readonly CampaignMember[],
  task: Task,
): Promise<Uint8Array> {
  const { default: MailComposer } = await import('nodemailer/lib/mail-composer/index.js');
  const { inviter } = campaign;
  const sender = currentSignedName(presentTree(context), inviter)?.legalName ?? nameOf(named(context, inviter));
  const files: Record<string, Uint8Array> = {};
  for (const [done, member] of members.entries()) {
    task.signal.throwIfAborted();
    task.progress({ message: 'Writing the messages', done, total: members.length });
    const { name, text } = await exportInvitation(context, member.invitation);
    const mail = new MailComposer({
      to: addressesOf(member),
      ...letterOf(campaign, sender, member, name),
      date: context.now(),
      headers: { 'X-Unsent': '1' },
      newline: 'windows',
      attachments: [{ filename: name, content: Buffer.from(text), contentType: 'application/json' }],
    });
    files[name.replace(/^invitation(.*)\.json$/, 'message$1.eml')] = await mail.compile().build();
  }
  return zipSync(files, { level: 0 });
}
