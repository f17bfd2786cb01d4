import type { ActionStep, Step } from '@app/workspace/steps';
import { ACTS, approvalsText, type Permit, type TeamChange } from '@shared/approvals';
import { ROLE_NAMES, type InvitedRole } from '@shared/chain';
import { nameAndDid } from '@shared/chain-words';
import { describeKind, type Kind } from '@shared/issuance';
import { plural } from '@shared/text';
import { theKey, type Names } from './names';

type Title = string | ((input: never, names: Names) => string);
type Of = { did: string };
type List = { id: string; prefix: string };

/** Steps that check or keep records for the others, and are no act of their own. */
const HELPERS = {
  'campaign.record': 'Open the campaign',
  'chain.assertUnrevoked': ({ did }: Of, { who }) => `Check that ${who(did)} has not been ended meanwhile`,
  'chain.closeInvitations': ({ ids }: { ids: string[] }) => `Mark ${plural(ids.length, 'invitation')} as withdrawn`,
  'dids.assertUnchanged': 'Check that the DID document has not changed',
  'dids.guard': 'Check that the DID stays under control',
  'directory.keep': 'Update the directory',
  'handover.awaitLists': 'Check that verifiers get the status lists',
  'handover.now': 'Note the moment at which the old keys end',
  'endings.checkStated': 'Check that verifiers see the statement',
  'endings.noteMoment': 'Note the time',
  'issuance.claim': 'Check that the request still waits',
  'issuance.deliver': 'Leave the answer at the gateway for the applicant to collect',
  'issuance.endDealings': ({ gateway }: { dids: string[]; gateway?: string }) =>
    `End the open offers and requests at ${gateway ?? 'the gateway'}`,
  'jobs.awaitCommitment': 'Wait until the commitment can be revealed',
  'jobs.commitment': 'Work out a commitment, which does not show the hashes',
  'proxies.check': 'See what the registry now serves',
  'proxies.guard': 'Check that the address serves the current status lists',
  'timestamps.confirmAnchor': 'Check that the anchor can be found',
  'timestamps.findRecord': "Work out the record's id",
  'timestamps.findVersion': "Find the version's number",
} satisfies Record<string, Title>;

const VERBS = { revoked: 'Revoke', suspended: 'Suspend', active: 'Resume' };
type Setting = { listId: string; state: keyof typeof VERBS };

const setting = ({ listId, state }: Setting, what: string): string =>
  `${VERBS[state]} ${what} in the status list ${listId}`;

const usingKey =
  (verb: string) =>
  ({ did, keyId }: Of & { keyId: string }, names: Names): string =>
    `${verb} ${theKey(names, did, keyId)} of ${names.who(did)}`;

function teamTitle(order: Of & TeamChange, { who }: Names): string {
  if (order.change !== 'require') {
    const [verb, where] = order.change === 'add' ? ['Add', 'to'] : ['Remove', 'from'];
    return `${verb} ${nameAndDid(order.member)} ${where} the team of ${who(order.did)}`;
  }
  const act = order.act ? ACTS[order.act].toLowerCase() : 'each act that has no rule of its own';
  return `Set the rule of ${who(order.did)}: ${approvalsText(order.count).toLowerCase()} for ${act}`;
}

/** Every action of `wiring/actions.ts`. The journal keeps titles, so none quotes a claim. */
const TITLES = {
  ...HELPERS,
  'approvals.changeTeam': teamTitle,
  'approvals.permit': ({ did, permit }: Of & { permit: Permit }, { who }) =>
    `Allow one ${permit === 'backup' ? 'backup of the private keys of' : 'snapshot to be signed by'} ${who(did)}`,
  'cases.authoriseSelf': ({ did }: Of, { who }) => `Sign the credential that ${who(did)} needs for an access token`,
  'chain.invite': (order: { invitee: string; purpose: string; grant: { role: InvitedRole } }, { who }) =>
    `Sign an invitation to ${order.purpose} ${who(order.invitee)} as a ${ROLE_NAMES[order.grant.role]}`,
  'chain.signAgain': ({ inviter }: { inviter: string }, { who }) =>
    `Sign the open invitations of ${who(inviter)} again, on the same terms`,
  'credentials.sign': ({ terms, holders }: { terms: { types: string[] }; holders: readonly unknown[] }) =>
    `Issue ${plural(holders.length, `${terms.types.join(' + ')} credential`)}`,
  'credentials.signAgain': ({ ids }: { ids: string[] }) =>
    `Sign ${plural(ids.length, 'credential')} again, with the same claims`,
  'credentials.setState': (input: Setting & { ids: string[] }) =>
    setting(input, plural(input.ids.length, 'credential')),
  'credentials.present': (input: { credentials: string[]; audience: string; seconds: number }) =>
    `Present ${plural(input.credentials.length, 'credential')} to ${input.audience}, for ${plural(input.seconds, 'second')}`,
  'credentials.createList': ({ id, prefix }: List) => `Sign the empty status list ${id}, for ${prefix}`,
  'credentials.bindList': ({ id, prefix }: List) => `Serve the status list ${id} from ${prefix}`,
  'credentials.publishList': ({ id }: { id: string }) => `Sign the status list ${id}, and check that it is published`,
  'credentials.signListsAgain': ({ issuer }: { issuer: string }, { who }) =>
    `Sign again any status list of ${who(issuer)} that an old key signed`,
  'dids.recordKey': ({ did, key }: Of & { key: { role: string } }, { who }) => `Give ${who(did)} a new ${key.role} key`,
  'dids.activateKey': usingKey('Start to use'),
  'dids.retireKey': usingKey('Stop using'),
  'endings.draftDocument': ({ orders }: { orders: unknown[] }) =>
    `State how ${plural(orders.length, 'accreditation stands', 'accreditations stand')}`,
  'endings.setBits': (input: Setting & { slots: unknown[] }) =>
    setting(input, plural(input.slots.length, 'accreditation')),
  'endings.checkPublished': ({ listId }: { listId: string }) =>
    `Publish the status list ${listId}, and check that its host serves it`,
  'handover.pack': ({ card }: { card: Of }, { who }) =>
    `Pack the status lists, the register and the invitations of ${who(card.did)} for a successor`,
  'handover.draftList': ({ did }: Of, { who }) => `List what the old keys of ${who(did)} signed`,
  'issuance.ask': ({ issuer, kinds }: { issuer: string; kinds: Kind[] }) =>
    `Prove the DID to ${issuer}, and ask for: ${kinds.map(describeKind).join('; ')}`,
  'issuance.instruct': ({ id }: { id: string }) => `Have the gateway answer the request ${id}`,
  'issuance.offer': ({ url }: { url: string }) => `Leave an offer at ${url}`,
} satisfies Record<string, Title>;

export type ActionName = keyof typeof TITLES;

/** What an action's title reads of its input. */
export type TitledInput<Name extends ActionName> = (typeof TITLES)[Name] extends (
  input: infer Input,
  names: Names,
) => string
  ? Input
  : unknown;

export const isHelper = (step: Step): boolean => step.kind === 'action' && Object.hasOwn(HELPERS, step.action);

/** Undefined for an action that this Trustdesk does not know. */
export function actionTitle({ action, input }: ActionStep, names: Names): string | undefined {
  const title: Title | undefined = Object.hasOwn(TITLES, action) ? TITLES[action as ActionName] : undefined;
  return typeof title === 'function' ? title(input as never, names) : title;
}
