import { named } from '@app/mirror/names/named';
import { exclusively, type JobMark } from '@app/signing/jobs/earlier-jobs';
import type { Proposal } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import type { NamedDid } from '@shared/chain';
import { nameAndDid, nameOf } from '@shared/chain-words';
import { effectsOf } from '@shared/endings';
import { TrustdeskError } from '@shared/errors/index';
import { attributesNamed, keptWarning, termsOf } from '../accreditations/choose-attributes';
import { assertOrganisation, readIssuerAttributes } from '../accreditations/issuer-attributes';
import { openJudge } from '../accreditations/judge';
import { unchangedStep } from '../dids/change-document';
import { requireDocument } from '../documents/own-document';
import { suspensionUnread } from '../grant/suspensions';
import { decisionWarnings, journalReason, type EndingRequest } from '../statements/request';
import { momentStep, NOW, statementSteps } from '../statements/statements';
import { hasHadEntry, mayResume, maySuspend, readSuspendable } from './suspendable';
import { listSteps } from './suspension-bits';

async function choose(context: Context, request: EndingRequest, who: NamedDid, isResuming: boolean, task: Task) {
  const { identity, attribute } = request;
  const attributes = attributesNamed(await readIssuerAttributes(context, who.did, task), attribute);
  const ours = await readSuspendable(context, identity, await openJudge(context), attributes);
  const chosen = ours.filter(isResuming ? mayResume : maySuspend);
  const others = attributes.filter(
    (held) =>
      (held.isInDate || held.filing === 'invited') && !ours.some(({ issuerAttribute }) => issuerAttribute === held),
  );
  for (const { parts, isListed } of isResuming ? ours : []) {
    if (parts.gap !== undefined && !(isListed && parts.isAny)) throw suspensionUnread(who, parts.gap);
    if (!parts.isSet || isListed) continue;
    const message = `${nameOf(who)} is suspended in a status list that this workspace does not keep.`;
    throw new TrustdeskError('GRANT_NOT_PERMITTED', message, { remedy: 'Resume it where it was suspended.' });
  }
  if (chosen.length > 0) return { chosen, others };
  if (ours.length > 0) {
    const state = isResuming ? 'is not suspended' : 'is suspended already';
    throw new TrustdeskError('NO_SUCH_ACCREDITATION', `The accreditation of ${nameOf(who)} ${state}.`);
  }
  const grantor = others.find(({ grantor, isInDate }) => isInDate && grantor !== who.did)?.grantor;
  if (!grantor)
    throw new TrustdeskError('NO_SUCH_ACCREDITATION', `${nameOf(who)} holds no accreditation from another in force.`);
  throw new TrustdeskError(
    'GRANT_NOT_PERMITTED',
    `${identity.name} did not accredit ${nameOf(who)}. Only its accreditor keeps the status list that suspends it.`,
    { remedy: `Ask ${nameOf(named(context, grantor))} to do it.` },
  );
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
      // A review that has waited must not clear the bit of a later suspension.
      steps: [unchangedStep(actor, await requireDocument(context, actor)), ...lists.sign, ...lists.check, ...stating],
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
      ...others.map((kept) => keptWarning(context, name, kept)),
      ...decisionWarnings('suspended', decision),
    ],
    steps: [momentStep(), ...lists.sign, ...stating, ...lists.check],
  };
}
