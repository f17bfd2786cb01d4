import { ebsiReader } from '@app/mirror/clients';
import { named } from '@app/mirror/names/named';
import { exclusively, type JobMark } from '@app/signing/jobs/earlier-jobs';
import { actionStep, type Proposal } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import type { ActionRun, Step } from '@app/workspace/steps';
import type { NamedDid } from '@shared/chain';
import { nameAndDid, nameOf } from '@shared/chain-words';
import { effectsOf } from '@shared/endings';
import { orFault, TrustdeskError } from '@shared/errors/index';
import type { Actor } from '@shared/review';
import type { Slot } from '@store/status-lists';
import { attributesNamed, termsOf } from '../accreditations/choose-attributes';
import { assertOrganisation, readIssuerAttributes, type IssuerAttribute } from '../accreditations/issuer-attributes';
import { openJudge, type Judge } from '../accreditations/judge';
import { attributeIdsNamed } from '../accreditations/read-terms';
import { hasSlot, slotIn } from '../grant/status-entry';
import { decisionWarnings, journalReason, type EndingRequest } from '../statements/request';
import { momentStep, NOW, statementSteps } from '../statements/statements';
import { describeList, requireList, statusListStore } from '../status/lists';
import { isoNow } from '../status/register';
import { publishList } from '../status/sign-list';
import { slotKey } from '../status/suspension-entry';

export interface Suspendable {
  issuerAttribute: IssuerAttribute;
  /** In the accreditor's status lists. None if no accreditation for this attribute has had an entry. */
  slots: Slot[];
  /** Whether what the organisation has filed points to one of them. */
  isListed: boolean;
  /** A suspension has two parts, and a job that was given up may have made only one. */
  parts: { isStated: boolean; isSet: boolean };
}

/** The subject writes the body, and could point it at another's index. So only one that we signed for it is believed. */
async function slotInFiled(context: Context, actor: Actor, judge: Judge, { attributeId, filed }: IssuerAttribute) {
  const slot = filed && slotIn(filed.token);
  if (!slot || filed.issuer !== actor.did || !attributeIdsNamed(context, filed).includes(attributeId)) return undefined;
  const isOurs = statusListStore(context).find(slot.listId)?.issuer === actor.did;
  return isOurs && (await judge.isSigned(filed.token)) ? slot : undefined;
}

/** Those of an organisation's live attributes that this accreditor granted. */
export async function readSuspendable(
  context: Context,
  actor: Actor,
  judge: Judge,
  attributes: readonly IssuerAttribute[],
) {
  const all: Suspendable[] = [];
  for (const issuerAttribute of attributes) {
    const { did, attributeId, filing, tao, filed } = issuerAttribute;
    if (filing !== 'filed' || did === actor.did) continue;
    if (tao !== actor.did && filed?.issuer !== actor.did) continue;
    const stored = statusListStore(context)
      .slotsStartingWith(slotKey(attributeId))
      .filter(({ listId }) => requireList(context, listId).issuer === actor.did);
    const filedSlot = await slotInFiled(context, actor, judge, issuerAttribute);
    const { link, verdict, reason } = await judge.attribute(did, attributeId);
    if (verdict === 'undetermined' && !link?.evidence) throw new TrustdeskError('CHAIN_UNAVAILABLE', reason);
    const isStated = link?.ending?.kind === 'suspended';
    const isSeen = link?.checks.some(({ code }) => code === 'ACCREDITATION_SUSPENDED') ?? false;
    const slots = [
      ...stored,
      ...(filedSlot && !stored.some(({ listId }) => listId === filedSlot.listId) ? [filedSlot] : []),
    ];
    const isSet = stored.some((slot) => slot.state === 'suspended') || (isSeen && !isStated);
    all.push({ issuerAttribute, slots, isListed: filedSlot !== undefined, parts: { isStated, isSet } });
  }
  return all;
}

export const maySuspend = ({ parts }: Suspendable): boolean => !parts.isStated || !parts.isSet;
export const mayResume = ({ parts }: Suspendable): boolean => parts.isStated || parts.isSet;

/** One that has had an entry must not escape by filing an earlier accreditation again. */
async function hasHadEntry(context: Context, { issuerAttribute, slots, isListed }: Suspendable, { signal }: Task) {
  if (isListed || slots.length === 0) return isListed;
  const revisions = await ebsiReader(context).revisions(issuerAttribute.did, issuerAttribute.attributeId, { signal });
  return revisions?.some(({ body }) => slotIn(body) !== undefined) ?? false;
}

async function choose(context: Context, request: EndingRequest, who: NamedDid, isResuming: boolean, task: Task) {
  const { identity, attribute } = request;
  const attributes = attributesNamed(await readIssuerAttributes(context, who.did, task), attribute);
  const ours = await readSuspendable(context, identity, await openJudge(context), attributes);
  const chosen = ours.filter(isResuming ? mayResume : maySuspend);
  const others = attributes.filter(
    (held) => held.isInDate && !ours.some(({ issuerAttribute }) => issuerAttribute === held),
  );
  if (chosen.length > 0) return { chosen, others };
  if (ours.length > 0) {
    const state = isResuming ? 'is not suspended' : 'is suspended already';
    throw new TrustdeskError('NO_SUCH_ACCREDITATION', `The accreditation of ${nameOf(who)} ${state}.`);
  }
  const grantor = others.find(({ grantor }) => grantor !== who.did)?.grantor;
  if (!grantor)
    throw new TrustdeskError('NO_SUCH_ACCREDITATION', `${nameOf(who)} holds no accreditation from another in force.`);
  throw new TrustdeskError(
    'GRANT_NOT_PERMITTED',
    `${identity.name} did not accredit ${nameOf(who)}. Only its accreditor keeps the status list that suspends it.`,
    { remedy: `Ask ${nameOf(named(context, grantor))} to do it.` },
  );
}

export type Bits = {
  listId: string;
  state: 'suspended' | 'active';
  slots: { attributeId: string; position: number }[];
};

function listSteps(signer: Actor, chosen: readonly Suspendable[], state: Bits['state']) {
  const all = chosen.flatMap(({ issuerAttribute: { attributeId }, slots }) =>
    slots.map((slot) => ({ ...slot, attributeId })),
  );
  const listIds = [...new Set(all.map(({ listId }) => listId))];
  const sign = listIds.map((listId): Step => {
    const slots = all
      .filter((slot) => slot.listId === listId)
      .map(({ attributeId, position }) => ({ attributeId, position }));
    const input: Bits = { listId, state, slots };
    return actionStep('endings.setBits', input, { signer });
  });
  const check = listIds.map((listId) => actionStep('endings.checkPublished', { listId }, { signer }));
  return { sign, check };
}

export async function setBits(context: Context, { listId, state, slots }: Bits, run: ActionRun): Promise<void> {
  const store = statusListStore(context);
  const change = (): void => {
    const keys = slots.map(({ attributeId, position }) => {
      const key = slotKey(attributeId, listId);
      if (hasSlot(context, attributeId, listId) || store.claim({ listId, position }, key)) return key;
      throw new TrustdeskError('ACCREDITATION_UNCHANGEABLE', `Index ${position} of the status list is another's.`);
    });
    store.setState(listId, keys, state, isoNow(context), run.why);
  };
  // A host that does not answer is reported by the step that checks, and must not hold the statement up.
  await orFault(publishList(context, listId, run, change), 'STATUS_LIST_UNREADABLE');
}

export async function checkPublished(context: Context, { listId }: { listId: string }, run: ActionRun): Promise<void> {
  const current = () => describeList(context, requireList(context, listId));
  if (current().state !== 'published') await publishList(context, listId, run);
  const { state, prefix, problem = '' } = current();
  if (state === 'published') return;
  throw new TrustdeskError('ENDING_UNSEEN', `${prefix} does not serve the new status list ${listId} yet. ${problem}`, {
    remedy:
      'Export the status list with `trustdesk status-list export` and upload it, then try again or retry the job.',
  });
}

export async function suspensionProposal(
  context: Context,
  request: EndingRequest,
  act: 'suspend' | 'resume',
  task: Task,
): Promise<Proposal> {
  const { identity, party, decision } = request;
  assertOrganisation(party);
  const mark: JobMark = { operation: 'suspend', did: party.did };
  const exclusive = exclusively(context, mark);
  const actor = { did: identity.did, name: identity.name };
  const who = named(context, party.did);
  const name = nameOf(who);
  const isResuming = act === 'resume';
  const { chosen, others } = await choose(context, request, who, isResuming, task);
  for (const one of isResuming ? [] : chosen) {
    if (await hasHadEntry(context, one, task)) continue;
    const lack = `The accreditation of ${name} has no entry in a status list of this workspace, so other verifiers would not see a suspension.`;
    throw new TrustdeskError('STATUS_ENTRY_NEEDED', lack, {
      remedy: `Offer it again on the same terms, with an entry (\`trustdesk reissue ${who.did} --as ${actor.name}\`). Once that is accepted, it can be suspended. Until then it can be retired or revoked.`,
    });
  }

  const lists = listSteps(actor, chosen, isResuming ? 'active' : 'suspended');
  const orders = chosen
    .filter(({ parts }) => parts.isStated === isResuming)
    .map(({ issuerAttribute: { did, attributeId } }) => ({ did, attributeId }));
  const stating = await statementSteps(
    context,
    actor,
    orders.map((order) =>
      isResuming ? { ...order, kind: 'resumed', since: '' } : { ...order, kind: 'suspended', since: NOW, decision },
    ),
  );
  const what = chosen.length > 1 ? `${chosen.length} accreditations` : 'the accreditation';
  const common = { reason: journalReason(request), exclusive, result: { ...mark, act, decision: decision ?? null } };
  if (isResuming) {
    return {
      ...common,
      title: `Resume ${name}`,
      summary: `${actor.name} lifts the suspension of ${what} of ${nameAndDid(who)}. The term stays, and there is nothing to accept.`,
      changes: [
        ...chosen.map(({ issuerAttribute }) => ({
          subject: name,
          before: 'Suspended',
          after: termsOf(issuerAttribute),
        })),
        ...effectsOf('resumed'),
      ],
      steps: [...lists.sign, ...lists.check, ...stating],
    };
  }
  return {
    ...common,
    title: `Suspend ${name}`,
    summary: `${actor.name} suspends ${what} of ${nameAndDid(who)}, until it is resumed.`,
    changes: [
      ...chosen.map(({ issuerAttribute }) => ({ subject: name, before: termsOf(issuerAttribute), after: 'Suspended' })),
      ...effectsOf('suspended'),
    ],
    warnings: [
      ...(chosen.some(({ issuerAttribute }) => issuerAttribute.role === 'tao')
        ? [`Every organisation below ${name} is affected in the same way.`]
        : []),
      ...(chosen.every(({ isListed }) => isListed)
        ? []
        : [`${name} has filed an accreditation without the status entry, so only Trustdesk will see this suspension.`]),
      ...others.map(
        (kept) => `${name} keeps an accreditation from ${nameOf(named(context, kept.tao))}: ${termsOf(kept)}.`,
      ),
      ...decisionWarnings('suspended', decision),
    ],
    steps: [momentStep(), ...lists.sign, ...stating, ...lists.check],
  };
}
