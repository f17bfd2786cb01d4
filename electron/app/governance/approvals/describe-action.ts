import type { OfferTerms } from '@app/gateway/issuance/records';
import { cardFingerprint } from '@app/signing/identities/cards';
import { HELPERS } from '@app/signing/teams/acts';
import type { ActionStep } from '@app/workspace/steps';
import { ACTS, approvalsText } from '@shared/approvals';
import { ROLE_NAMES } from '@shared/chain';
import { describeTerms, nameAndDid } from '@shared/chain-words';
import { effectsOf } from '@shared/endings';
import { TrustdeskError } from '@shared/errors/index';
import type { Card, IdentityKey } from '@shared/identity';
import { describeKind } from '@shared/issuance';
import { describeParticulars } from '@shared/names';
import type { Change } from '@shared/review';
import { plural } from '@shared/text';
import { stringsOf, valueAt } from '@trust/json';
import { decodeJws } from '@trust/jws/decode';
import { multibaseSchemaId } from '@trust/schemas/ids';
import { termsOf } from '../accreditations/choose-attributes';
import type { PresentInput } from '../credentials/present';
import type { Holder, IssueTerms } from '../credentials/sign-credentials';
import type { Bits } from '../endings/suspend';
import type { InvitationOrder } from '../invitations/write-invitation';
import type { OfferOrder } from '../issuance/office/make-offer';
import type { CredentialRequest } from '../issuance/wallet/applications';
import type { Orders } from '../statements/statements';
import type { StateInput } from '../status/change-status';
import type { ListAddress } from '../status/lists';
import type { PermitOrder, TeamOrder } from './actions';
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

const keyStep =
  (verb: string): Describe =>
  ({ who }, { did, keyId }: { did: string; keyId: string }) => ({ title: `${verb} the key ${keyId} of ${who(did)}` });

const BY_REGISTER = "Whose credentials these are is known only from the proposer's register.";
const STATUS_VERBS: Record<StateInput['state'], string> = { revoked: 'Revoke', suspended: 'Suspend', active: 'Resume' };

function describeToken(token: string): Change {
  const { iss, sub, vc } = decodeJws(token).payload;
  const type = stringsOf(valueAt(vc, 'type')).at(-1) ?? 'Credential';
  return { subject: `${type} from ${String(iss)} for ${String(sub)}`, after: shown(valueAt(vc, 'credentialSubject')) };
}

const describeOffered = ({ role, types, claims }: OfferTerms): string =>
  [role, types.join(' + '), shown(claims)].filter(Boolean).join(', ');

const ACTIONS: Record<string, Describe | undefined> = {
  'chain.invite': ({ who }, { invitee, purpose, grant, card, registerBy, particulars, ...rest }: InvitationOrder) => ({
    title: `Sign an invitation (${purpose}) for ${who(invitee)} as a ${ROLE_NAMES[grant.role]}`,
    changes: [
      { subject: who(invitee), after: describeTerms(grant) },
      ...grant.scope.map(({ types, schema }) => ({
        subject: `Schema of ${types.join(', ')}`,
        after: multibaseSchemaId(schema),
      })),
      ...(describeParticulars(particulars)
        ? [{ subject: 'Published as', after: describeParticulars(particulars) }]
        : []),
      ...(card ? [{ subject: 'Encrypted to the card', after: cardFingerprint(card) }] : []),
      ...furtherTerms(rest),
    ],
    warnings:
      registerBy && !card ? [`Whoever holds the invitation can register ${invitee} with keys of their own.`] : [],
  }),
  'credentials.sign': ({ who }, { terms, holders }: { terms: IssueTerms; holders: Holder[] }) => ({
    title: `Issue ${plural(holders.length, `${terms.types.join(' + ')} credential`)}`,
    changes: holders.map(({ did, claims, validFrom = terms.validFrom, expires = terms.expires }) => ({
      subject: who(did),
      after: `${shown(claims)}, valid from ${validFrom ?? 'signing'} until ${expires ?? 'further notice'}`,
    })),
    warnings: terms.status ? [] : ['These credentials have no status entry, and cannot be revoked.'],
  }),
  'chain.signAgain': ({ who }, { inviter }: { inviter: string }) => ({
    title: `Sign the open invitations of ${who(inviter)} again, on the same terms`,
  }),
  'credentials.setState': ({ credentials }, { listId, ids, state }: StateInput) => ({
    title: `${STATUS_VERBS[state]} ${plural(ids.length, 'credential')} in the status list ${listId}`,
    changes: ids.map((id) => ({ subject: [id, credentials?.[id]].filter(Boolean).join(': '), after: state })),
    warnings: [BY_REGISTER],
  }),
  'credentials.signAgain': ({ credentials }, { ids }: { ids: string[] }) => ({
    title: `Sign ${plural(ids.length, 'credential')} again, with the same claims`,
    changes: ids.map((id) => ({ subject: credentials?.[id] ?? id, after: 'signed with the present key' })),
    warnings: [BY_REGISTER],
  }),
  'credentials.present': (_, { credentials, audience, seconds }: PresentInput) => ({
    title: `Present ${plural(credentials.length, 'credential')} to ${audience}, for ${plural(seconds, 'second')}`,
    changes: credentials.map(describeToken),
  }),
  'credentials.createList': (_, { id, prefix }: ListAddress) => ({
    title: `Sign the empty status list ${id}, for ${prefix}`,
  }),
  'credentials.bindList': (_, { id, prefix }: ListAddress) => ({ title: `Serve the status list ${id} from ${prefix}` }),
  'credentials.publishList': (_, { id, hostLost }: { id: string; hostLost?: true }) => ({
    title: `Sign the status list ${id}, and check that it is published`,
    warnings: hostLost ? ['The published list is not read first, so a revocation that only it holds is undone.'] : [],
  }),
  'credentials.signListsAgain': ({ who }, { issuer }: { issuer: string }) => ({
    title: `Sign again any status list of ${who(issuer)} that an old key signed`,
  }),
  'cases.authoriseSelf': ({ who }, { did }: { did: string }) => ({
    title: `Sign the credential that ${who(did)} needs for an access token`,
  }),
  'dids.recordKey': ({ who }, { did, key }: { did: string; key: IdentityKey }) => ({
    title: `Give ${who(did)} a new ${key.role} key`,
    changes: [{ subject: `The key ${key.id}`, after: `Kept by the proposer${key.token ? ', on a token' : ''}` }],
  }),
  'dids.activateKey': keyStep('Start to use'),
  'dids.retireKey': keyStep('Stop using'),
  'issuance.ask': (_, { issuer, kinds }: CredentialRequest) => ({
    title: `Prove the DID to ${issuer}, and ask for: ${kinds.map(describeKind).join('; ')}`,
  }),
  'issuance.instruct': (_, { id, terms }: { id: string; terms: OfferTerms }) => ({
    title: `Have the gateway answer the request ${id}`,
    changes: [{ subject: 'It signs', after: describeOffered(terms) }],
  }),
  'issuance.offer': ({ who }, { offer, terms, url }: OfferOrder) => ({
    title: `Leave an offer at ${url}`,
    changes: [{ subject: offer.to ? who(offer.to) : 'Whoever has the link', after: describeOffered(terms) }],
  }),
  'endings.draftDocument': ({ who }, { orders }: Orders) => ({
    title: `State how ${plural(orders.length, 'accreditation stands', 'accreditations stand')}`,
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
  'endings.setBits': (known, { listId, state, slots }: Bits) => {
    const [verb, after] = state === 'suspended' ? ['Suspend', 'Suspended'] : ['Resume', 'No longer suspended'];
    return {
      title: `${verb} ${plural(slots.length, 'accreditation')} in the status list ${listId}`,
      changes: slots.map(({ attributeId, position }) => {
        const held = attributeOf(known, attributeId);
        const subject = `${held ? known.who(held.did) : `The attribute ${attributeId}`}, at index ${position}`;
        return { subject, before: held && termsOf(held), after };
      }),
    };
  },
  'endings.checkPublished': (_, { listId }: Pick<Bits, 'listId'>) => ({
    title: `Publish the status list ${listId}, and check that its host serves it`,
  }),
  'handover.pack': ({ who }, { card }: { card: Card }) => ({
    title: `Pack the status lists, the register and the invitations of ${who(card.did)} for a successor`,
    changes: [{ subject: 'Encrypted to the card', after: cardFingerprint(card) }],
    warnings: [
      `Ask the successor, by another channel, whether the card's fingerprint is ${cardFingerprint(card)}. Whoever made it can read those records, and holds any key that this adds.`,
    ],
  }),
  'handover.draftList': ({ who }, { did, keyIds }: { did: string; keyIds: string[] }) => ({
    title: `List what the old keys of ${who(did)} signed, by the proposer's records`,
    changes: keyIds.map((id) => ({ subject: `Anything else by the key ${id}`, after: 'undetermined in Trustdesk' })),
  }),
  'approvals.changeTeam': ({ who }, order: TeamOrder) => ({
    title:
      order.change === 'require'
        ? `Set the rule of ${who(order.did)}: ${approvalsText(order.count).toLowerCase()} for ${order.act ? ACTS[order.act].toLowerCase() : 'each act that has no rule of its own'}`
        : `${order.change === 'add' ? 'Add' : 'Remove'} ${nameAndDid(order.member)} ${order.change === 'add' ? 'to' : 'from'} the team of ${who(order.did)}`,
  }),
  'approvals.permit': ({ who }, { did, permit }: PermitOrder) => ({
    title: `Allow one ${permit === 'backup' ? 'backup of the private keys of' : 'snapshot to be signed by'} ${who(did)}`,
    warnings: permit === 'backup' ? ['Whoever has the backup and its passphrase has the keys.'] : [],
  }),
};

export function describeAction(known: Known, { action, input }: ActionStep): Effect {
  const helper = HELPERS[action];
  const effect = helper ? { title: helper } : ACTIONS[action]?.(known, input as never);
  if (effect) return effect;
  throw new TrustdeskError('PROPOSAL_INVALID', `This Trustdesk cannot say what the step ${action} does.`, {
    remedy: 'Update Trustdesk.',
  });
}
