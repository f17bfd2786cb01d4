import { z } from 'zod';
import type { Context } from '@app/workspace/context';
import { invitationStore } from '@app/workspace/stores/invitations';
import { recordKind } from '@app/workspace/stores/record-kind';
import type { InvitationProgress, StoredInvitation } from '@store/invitation-store';

const EVERY_ROW = -1;
/** Each outranks those before it. */
const STAGES = ['invited', 'registered', 'lapsed', 'accepted', 'withdrawn'] as const;
const KEY_CHECKS = ['unconfirmed', 'mismatch', 'confirmed'] as const;

const text = z.string();
const all = (context: Context): StoredInvitation[] => invitationStore(context).page(undefined, 0, EVERY_ROW).items;

type Shared = Omit<StoredInvitation, 'id' | keyof InvitationProgress> & { enclosure: string };

const Essentials = z.looseObject({
  inviter: text,
  invitee: text,
  purpose: text,
  role: text,
  scope: z.array(z.looseObject({ types: z.array(text), jurisdictions: z.array(text) })),
  created: text,
  expires: text,
  keyId: text.optional(),
  /** Encrypted to the invitee's card, or else to the inviter's. */
  enclosure: text,
});

export const invitationKind = recordKind<Shared>({
  title: 'The invitation',
  shape: z.custom<Shared>((value) => Essentials.safeParse(value).success),
  read: (context) =>
    all(context).map(({ id, stage: _, keyCheck: __, checked: ___, ...terms }) => [
      id,
      { ...terms, enclosure: invitationStore(context).enclosureOf(id) ?? '' },
    ]),
  write(context, id, { enclosure, ...terms }) {
    const store = invitationStore(context);
    store.add({ ...terms, id, stage: 'invited' }, enclosure);
    if (terms.keyId) store.replaceEnclosure(id, enclosure, terms.keyId);
  },
});

export const invitationProgressKind = recordKind({
  title: 'The progress of the invitation',
  shape: z.object({ stage: z.enum(STAGES), keyCheck: z.enum(KEY_CHECKS).optional() }),
  read: (context) => all(context).map(({ id, stage, keyCheck }) => [id, { stage, keyCheck }]),
  write: (context, id, progress) => invitationStore(context).advance([{ id, ...progress }]),
  join: (values) => ({
    stage: STAGES.findLast((stage) => values.some((value) => value.stage === stage)) ?? 'invited',
    keyCheck: KEY_CHECKS.findLast((check) => values.some((value) => value.keyCheck === check)),
  }),
});
