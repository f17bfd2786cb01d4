import { z } from 'zod';
import { recordKind } from '@app/workspace/stores/record-kind';
import type { Reminder, StoredCampaign } from '@store/campaigns';
import { campaignStore } from './store';

const text = z.string();

export const campaignKind = recordKind<Omit<StoredCampaign, 'id'>>({
  title: 'The campaign',
  shape: z.object({
    kind: z.enum(['renew', 'resign']),
    title: text,
    inviter: text,
    created: text,
    members: z.array(z.object({ did: text, invitation: text, deadline: text.optional() })),
  }),
  read: (context) =>
    campaignStore(context)
      .startingWith()
      .map(({ id, ...campaign }) => [id, campaign]),
  write: (context, id, campaign) => campaignStore(context).add({ ...campaign, id }),
});

export const reminderKind = recordKind<Reminder>({
  title: 'The reminder',
  shape: z.object({ invitation: text, at: text }),
  read: (context) =>
    campaignStore(context)
      .reminders()
      .map((one) => [`${one.invitation} ${one.at}`, one]),
  write: (context, _key, reminder) => campaignStore(context).remind([reminder]),
});
