import type { OfferTerms } from '@app/gateway/issuance/records';
import { cardFingerprint, successorWarning } from '@app/signing/identities/cards';
import type { ActionStep } from '@app/workspace/steps';
import { describeTerms } from '@shared/chain-words';
import { effectsOf } from '@shared/endings';
import type { Card, IdentityKey } from '@shared/identity';
import { describeParticulars } from '@shared/names';
import type { Change } from '@shared/review';
import { stringsOf, valueAt } from '@trust/json';
import { decodeJws } from '@trust/jws/decode';
import { termsOf } from '../accreditations/choose-attributes';
import type { PresentInput } from '../credentials/present';
import type { Holder, BatchTemplate } from '../credentials/sign-credentials';
import type { Bits } from '../endings/suspension-bits';
import { schemaChanges } from '../invitations/grant';
import type { InvitationOrder } from '../invitations/write-invitation';
import type { OfferOrder } from '../issuance/office/make-offer';
import type { Orders } from '../statements/statements';
import type { StateInput } from '../status/change-status';
import { HOST_LOST } from '../status/list-steps';
import type { PermitOrder } from './actions';
import { attributeOf, type Effect, type Known } from './facts';

type Describe = (known: Known, input: never) => Effect;

const shown = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value));

/** They say nothing that the steps do not, or never leave the proposer's workspace. */
const UNSHOWN_TERMS = ['id', 'inviter', 'name', 'isNameBorrowed', 'attributeId', 'salt'];

/** Whatever else an invitation's order holds may be signed into the accreditation. */
function furtherTerms(terms: object): Change[] {
  return Object.entries(terms as Record<string, unknown>)
    .filter(([name, value]) => value !== undefined && shown(value) !== '{}' && !UNSHOWN_TERMS.includes(name))
    .map(([name, value]) => ({ subject: `Also states (${name})`, after: shown(value) }));
}

const BY_REGISTER = "Whose credentials these are is known only from the proposer's register.";

function describeToken(token: string): Change {
  const { iss, sub, vc } = decodeJws(token).payload;
  const type = stringsOf(valueAt(vc, 'type')).at(-1) ?? 'Credential';
  return { subject: `${type} from ${String(iss)} for ${String(sub)}`, after: shown(valueAt(vc, 'credentialSubject')) };
}

const encryptedTo = (card: Card): Change => ({ subject: 'Encrypted to the card', after: cardFingerprint(card) });

const describeOffered = ({ role, types, claims }: OfferTerms): string =>
  [role, types.join(' + '), shown(claims)].filter(Boolean).join(', ');

const ACTIONS: Record<string, Describe | undefined> = {
  'chain.invite': (
    { who },
    { invitee, purpose: _, grant, card, registerBy, particulars, ...rest }: InvitationOrder,
  ) => ({
    changes: [
      { subject: who(invitee), after: describeTerms(grant) },
      ...schemaChanges(grant),
      ...(describeParticulars(particulars)
        ? [{ subject: 'Published as', after: describeParticulars(particulars) }]
        : []),
      ...(card ? [encryptedTo(card)] : []),
      ...furtherTerms(rest),
    ],
    warnings:
      registerBy && !card ? [`Whoever holds the invitation can register ${invitee} with keys of their own.`] : [],
  }),
  'credentials.sign': ({ who }, { terms, holders }: { terms: BatchTemplate; holders: Holder[] }) => ({
    changes: holders.map(({ did, claims, validFrom = terms.validFrom, expires = terms.expires }) => ({
      subject: who(did),
      after: `${shown(claims)}, valid from ${validFrom ?? 'signing'} until ${expires ?? 'further notice'}`,
    })),
    warnings: terms.status ? [] : ['These credentials have no status entry, and cannot be revoked.'],
  }),
  'credentials.setState': ({ credentials }, { ids, state }: StateInput) => ({
    changes: ids.map((id) => ({ subject: [id, credentials?.[id]].filter(Boolean).join(': '), after: state })),
    warnings: [BY_REGISTER],
  }),
  'credentials.signAgain': ({ credentials }, { ids }: { ids: string[] }) => ({
    changes: ids.map((id) => ({ subject: credentials?.[id] ?? id, after: 'signed with the present key' })),
    warnings: [BY_REGISTER],
  }),
  'credentials.present': (_, { credentials }: PresentInput) => ({ changes: credentials.map(describeToken) }),
  'credentials.publishList': (_, { hostLost }: { hostLost?: true }) => ({ warnings: hostLost && [HOST_LOST] }),
  'dids.recordKey': (_, { key }: { key: IdentityKey }) => ({
    changes: [{ subject: `The key ${key.id}`, after: `Kept by the proposer${key.token ? ', on a token' : ''}` }],
  }),
  'issuance.instruct': (_, { terms }: { terms: OfferTerms }) => ({
    changes: [{ subject: 'It signs', after: describeOffered(terms) }],
  }),
  'issuance.offer': ({ who }, { offer, terms }: OfferOrder) => ({
    changes: [{ subject: offer.to ? who(offer.to) : 'Whoever has the link', after: describeOffered(terms) }],
  }),
  'endings.draftDocument': ({ who }, { orders }: Orders) => ({
    changes: [
      ...orders.map(({ did, kind, since, successor, decision }) => ({
        subject: who(did),
        after: [
          kind,
          typeof since === 'string' && since && `since ${since}`,
          successor && `to ${who(successor)}`,
          decision && `decision ${decision}`,
        ]
          .filter(Boolean)
          .join(', '),
      })),
      ...[...new Set(orders.map(({ kind }) => kind))].flatMap(effectsOf),
    ],
  }),
  'endings.setBits': (known, { state, slots }: Bits) => ({
    changes: slots.map(({ attributeId, position }) => {
      const held = attributeOf(known, attributeId);
      const subject = `${held ? known.who(held.did) : `The attribute ${attributeId}`}, at index ${position}`;
      return {
        subject,
        before: held && termsOf(held),
        after: state === 'suspended' ? 'Suspended' : 'No longer suspended',
      };
    }),
  }),
  'handover.pack': ({ who }, { card }: { card: Card }) => ({
    changes: [encryptedTo(card)],
    warnings: [successorWarning(card, who(card.did))],
  }),
  'handover.draftList': (_, { keyIds }: { keyIds: string[] }) => ({
    changes: keyIds.map((id) => ({ subject: `Anything else by the key ${id}`, after: 'undetermined in Trustdesk' })),
    warnings: ["What the old keys signed is known only from the proposer's records."],
  }),
  'approvals.permit': (_, { permit }: PermitOrder) => ({
    warnings: permit === 'backup' ? ['Whoever has the backup and its passphrase has the keys.'] : [],
  }),
};

/** What an action's title leaves unsaid. */
export const describeAction = (known: Known, { action, input }: ActionStep): Effect =>
  ACTIONS[action]?.(known, input as never) ?? {};
