import { named } from '@app/mirror/names/named';
import { cardFingerprint } from '@app/signing/identities/cards';
import { reviewOf } from '@app/signing/jobs/propose';
import { HELPERS } from '@app/signing/teams/acts';
import type { Context } from '@app/workspace/context';
import type { ActionStep, Step } from '@app/workspace/steps';
import type { Intent } from '@ebsi/writing/intents';
import { ACTS, approvalsText } from '@shared/approvals';
import { ROLE_NAMES, type Impact } from '@shared/chain';
import { describeTerms, nameAndDid, nameOf } from '@shared/chain-words';
import { effectsOf } from '@shared/endings';
import type { Card } from '@shared/identity';
import { describeParticulars } from '@shared/names';
import type { Change, Json, Review } from '@shared/review';
import { plural } from '@shared/text';
import { isObject } from '@trust/json';
import { multibaseSchemaId } from '@trust/schemas/ids';
import { termsOf } from '../accreditations/choose-attributes';
import type { Holder, IssueTerms } from '../credentials/sign-credentials';
import type { Bits } from '../endings/suspend';
import type { InvitationOrder } from '../invitations/write-invitation';
import { impactWarnings } from '../revoke/impact';
import type { Orders } from '../statements/statements';
import type { PermitOrder, TeamOrder } from './actions';
import { attributeOf, plannedIntent, type Reading } from './facts';
import type { ProposalBody } from './proposal-file';

/** What one step does, in words that follow from the step itself. */
type Effect = { title: string; changes?: Change[]; warnings?: string[] };
type Describe = (who: (did: string) => string, input: never, reading: Reading) => Effect;

const WHILE_SUSPENDED = ' while the suspension lasts';

const shown = (value: Json | undefined): string => (typeof value === 'string' ? value : JSON.stringify(value));

/** They say nothing that the steps do not, or never leave the proposer's workspace. */
const UNSHOWN_TERMS = ['id', 'inviter', 'name', 'isNameBorrowed', 'attributeId', 'salt'];

/** Whatever else an invitation's order holds may be signed into the accreditation. */
function furtherTerms(terms: object): Change[] {
  return Object.entries(terms as Record<string, Json | undefined>)
    .filter(([name, value]) => value !== undefined && shown(value) !== '{}' && !UNSHOWN_TERMS.includes(name))
    .map(([name, value]) => ({ subject: `Also states (${name})`, after: shown(value) }));
}

const ACTIONS: Record<string, Describe | undefined> = {
  'chain.invite': (who, { invitee, purpose, grant, card, registerBy, particulars, ...rest }: InvitationOrder) => ({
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
  'credentials.sign': (who, { terms, holders }: { terms: IssueTerms; holders: Holder[] }) => ({
    title: `Issue ${plural(holders.length, `${terms.types.join(' + ')} credential`)}`,
    changes: holders.map(({ did, claims, validFrom = terms.validFrom, expires = terms.expires }) => ({
      subject: who(did),
      after: `${shown(claims)}, valid from ${validFrom ?? 'signing'} until ${expires ?? 'further notice'}`,
    })),
    warnings: terms.status ? [] : ['These credentials have no status entry, and cannot be revoked.'],
  }),
  'endings.draftDocument': (who, { orders }: Orders) => ({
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
  'endings.setBits': (who, { listId, state, slots }: Bits, reading) => {
    const [verb, after] = state === 'suspended' ? ['Suspend', 'Suspended'] : ['Resume', 'No longer suspended'];
    return {
      title: `${verb} ${plural(slots.length, 'accreditation')} in the status list ${listId}`,
      changes: slots.map(({ attributeId, position }) => {
        const held = attributeOf(reading, attributeId);
        const subject = `${held ? who(held.did) : `The attribute ${attributeId}`}, at index ${position}`;
        return { subject, before: held && termsOf(held), after };
      }),
    };
  },
  'endings.checkPublished': (_, { listId }: Pick<Bits, 'listId'>) => ({
    title: `Publish the status list ${listId}, and check that its host serves it`,
  }),
  'handover.pack': (who, { card }: { card: Card }) => ({
    title: `Pack the status lists, the register and the invitations of ${who(card.did)} for a successor`,
    changes: [{ subject: 'Encrypted to the card', after: cardFingerprint(card) }],
    warnings: [
      `Ask the successor, by another channel, whether the card's fingerprint is ${cardFingerprint(card)}. Whoever made it can read those records, and holds any key that this adds.`,
    ],
  }),
  'approvals.changeTeam': (who, order: TeamOrder) => ({
    title:
      order.change === 'require'
        ? `Set the rule of ${who(order.did)}: ${approvalsText(order.count).toLowerCase()} for ${order.act ? ACTS[order.act].toLowerCase() : 'each act that has no rule of its own'}`
        : `${order.change === 'add' ? 'Add' : 'Remove'} ${nameAndDid(order.member)} ${order.change === 'add' ? 'to' : 'from'} the team of ${who(order.did)}`,
  }),
  'approvals.permit': (who, { did, permit }: PermitOrder) => ({
    title: `Allow one ${permit === 'backup' ? 'backup of the private keys of' : 'snapshot to be signed by'} ${who(did)}`,
    warnings: permit === 'backup' ? ['Whoever has the backup and its passphrase has the keys.'] : [],
  }),
};

/** A step that has no words of its own shows all of its input, so that nothing is approved unseen. */
function unworded({ action, input }: ActionStep): Effect {
  const entries = isObject(input) ? Object.entries(input) : [['input', input] as const];
  return {
    title: `Run the step ${action}`,
    changes: entries.map(([name, value]) => ({ subject: `${action}: ${name}`, after: shown(value as Json) })),
  };
}

/** Whoever gains these can sign on another computer, where no rule stands in the way. */
function powersGiven(who: (did: string) => string, intent: Intent | undefined): string[] {
  if (intent?.kind === 'addController')
    return [
      `${who(intent.controller)} gains control of ${who(intent.did)}, and can use it elsewhere without approvals.`,
    ];
  if (intent?.kind !== 'allowKey' || !['capabilityInvocation', 'assertionMethod'].includes(intent.purpose)) return [];
  const power = intent.purpose === 'assertionMethod' ? 'may sign credentials as' : 'gains control of';
  return [
    `The key ${intent.keyId} ${power} ${who(intent.did)}. If it is kept in another workspace, it needs no approvals.`,
  ];
}

function effectOf(context: Context, step: Step, reading: Reading): Effect {
  const who = (did: string): string => nameAndDid(named(context, did));
  if (step.kind === 'action') {
    const helper = HELPERS[step.action];
    return helper ? { title: helper } : (ACTIONS[step.action]?.(who, step.input as never, reading) ?? unworded(step));
  }
  const intent = plannedIntent(step);
  if (intent?.kind === 'reserveAttribute') return { title: `Reserve an attribute for ${who(intent.did)}` };
  if (intent?.kind !== 'revokeAttribute' && intent?.kind !== 'reopenAttribute') {
    const { did } = step.call.args;
    const title = `Send ${step.call.method}${typeof did === 'string' ? ` for ${who(did)}` : ''}`;
    return { title, warnings: powersGiven(who, intent) };
  }
  const held = reading.attributes.get(intent.did)?.find(({ attributeId }) => attributeId === intent.attributeId);
  const [verb, after] = intent.kind === 'revokeAttribute' ? ['Revoke', 'Revoked'] : ['Reopen', 'Empty until accepted'];
  return {
    title: `${verb} an accreditation of ${who(intent.did)}`,
    changes: [
      { subject: who(intent.did), before: held?.filing === 'revoked' ? 'Revoked' : held && termsOf(held), after },
    ],
  };
}

function impactChanges({ affected }: Impact, term = ''): Change[] {
  return affected
    .filter(({ orphan }) => orphan)
    .map((orphan) => ({
      subject: nameAndDid(orphan),
      before: orphan.invited ? 'Invited' : 'Trusted',
      after: `Cut off from the root${term}${orphan.through ? `; still trusted through ${nameOf(orphan.through)}` : ''}`,
    }));
}

const lossText = ({ counts: { loses, keeps } }: Impact, term = ''): string =>
  ` ${plural(loses, 'organisation loses', 'organisations lose')} trust${term}, and ${plural(keeps, 'keeps', 'keep')} it by another path.`;

/** Of the proposer's words it repeats only the reason. All else comes from the steps and from `reading`. */
export function reviewFromSteps(context: Context, body: ProposalBody, reading: Reading, suspension?: Impact): Review {
  const { impact } = reading;
  const effects = body.steps.map((step) => effectOf(context, step, reading));
  const steps = body.steps.map((step, index) => ({
    ...step,
    title: effects[index]?.title ?? '',
    ...(step.signer && {
      signer: { did: step.signer.did, name: named(context, step.signer.did).name ?? 'Organisation' },
    }),
  }));
  const [first = 'Nothing', ...others] = steps
    .filter((step) => step.kind === 'transaction' || !HELPERS[step.action])
    .map(({ title }) => title);
  const title = others.length > 0 ? `${first}, and ${plural(others.length, 'more step')}` : first;
  const loss = (impact ? lossText(impact) : '') + (suspension ? lossText(suspension, WHILE_SUSPENDED) : '');
  const isUnbound = steps.some((step) => step.kind === 'transaction' && !body.contracts[step.call.service]);
  const review = reviewOf(
    context,
    body.id,
    {
      title,
      summary: `${title}.${loss}`,
      reason: body.reason,
      steps,
      changes: [
        ...effects.flatMap(({ changes = [] }) => changes),
        ...(impact ? impactChanges(impact) : []),
        ...(suspension ? impactChanges(suspension, WHILE_SUSPENDED) : []),
      ],
      warnings: [
        ...new Set(effects.flatMap(({ warnings = [] }) => warnings)),
        ...(impact ? impactWarnings(impact) : []),
        ...(isUnbound ? ['A contract is not pinned yet. Whoever executes this confirms its address.'] : []),
      ],
    },
    Infinity,
  );
  return {
    ...review,
    network: { ...review.network, chainId: body.network.chainId },
    steps: review.steps.map((shown, index) => {
      const step = steps[index];
      return step?.kind === 'transaction' ? { ...shown, contract: body.contracts[step.call.service] } : shown;
    }),
  };
}
