import { randomUUID } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { service, type Context } from '@app/workspace/context';
import { pinnedChainId, pinnedContract } from '@app/workspace/networks/pins';
import type { Step, Titled, TransactionStep } from '@app/workspace/steps';
import { decodeCall, encodeCall } from '@ebsi/contracts/codec';
import { describeCall } from '@ebsi/contracts/describe';
import { capabilitiesOf } from '@shared/capabilities';
import { TrustdeskError } from '@shared/errors/index';
import type { ApiVersions } from '@shared/network';
import type { Actor, DecodedCall, Review, ReviewStep } from '@shared/review';
import type { Proposal } from '../proposal';
import { assertPublishable } from '../publishable';
import { fillOutputs, isReference } from '../steps/outputs';
import { withTitles } from '../steps/titles';
import { demandsOf } from '../teams/acts';
import { withCommitments } from './commitments';
import { repetitionWarnings } from './repetition';

/** The call as read back from the bytes that will be signed. What an earlier step has yet to make is named instead. */
function describePlannedCall(versions: ApiVersions, { call }: TransactionStep): DecodedCall {
  const { contract, data } = encodeCall(versions, { ...call, args: fillOutputs(call.args, () => '') });
  const decoded = decodeCall(contract, data);
  if (!decoded) throw new TrustdeskError('INTERNAL', `The bytes of ${call.method} do not decode.`);
  const described = describeCall(contract, decoded.method, decoded.args);
  for (const argument of described.arguments) {
    if (isReference(call.args[argument.name])) argument.value = '(made by an earlier step of this job)';
  }
  return described;
}

const STEPS_SHOWN = 100;
const REVIEW_LIFE_MS = 60 * 60 * 1000;

/** `gasPrice` is the one that the user was shown, and `command` the digest of the command that asks. */
export type OpenReview = Omit<Proposal, 'steps'> & { steps: Titled[]; gasPrice?: string; command?: string };

/** Reviews are never stored: one that was not approved cannot send itself later. */
export const openReviews = service(() => new LRUCache<string, OpenReview>({ max: 50, ttl: REVIEW_LIFE_MS }));

export function proposalOf(context: Context, reviewId: string): OpenReview {
  const proposal = openReviews(context).get(reviewId);
  if (proposal) return proposal;
  throw new TrustdeskError('REVIEW_EXPIRED', 'This review is no longer open, so nothing was signed.');
}

export function signersOf(steps: readonly Step[]): Actor[] {
  const signers = new Map<string, Actor>();
  for (const { signer } of steps) if (signer) signers.set(signer.did, { did: signer.did, name: signer.name });
  return [...signers.values()];
}

export function reviewSteps(context: Context, steps: readonly Titled[]): ReviewStep[] {
  return steps.map((step) => ({
    title: step.title,
    kind: step.kind,
    signer: signersOf([step])[0],
    ...(step.kind === 'transaction' && {
      call: describePlannedCall(context.network.versions, step),
      contract: pinnedContract(context, step.call.service),
    }),
  }));
}

/** A job must not stop halfway for a fault that could be seen before it began. */
function assertRunnable({ network }: Context, steps: readonly Titled[]): void {
  const earlier = new Map<string, string>();
  for (const step of steps) {
    if (step.kind === 'transaction') assertPublishable(`"${step.title}"`, step.call.args);
    else if (step.signer) assertPublishable(`"${step.title}"`, step.input);
    if (step.kind === 'action') fillOutputs(step.input, (id) => earlier.get(id));
    else encodeCall(network.versions, { ...step.call, args: fillOutputs(step.call.args, (id) => earlier.get(id)) });
    if (step.id === undefined) continue;
    if (earlier.has(step.id)) throw new TrustdeskError('INTERNAL', `Two steps are named ${step.id}.`);
    earlier.set(step.id, '');
  }
}

/** The start of the one write path. It signs and sends nothing: `jobs.approve` does. */
export function propose(context: Context, proposal: Proposal): Review {
  // The grants of one job share the steps that set up their status list.
  const steps = withTitles(context, withCommitments(context, [...new Set(proposal.steps)]));
  assertRunnable(context, steps);
  const id = randomUUID();
  openReviews(context).set(id, structuredClone({ ...proposal, steps }));
  const review = reviewOf(context, id, { ...proposal, steps });
  const approvals = demandsOf(context, steps)
    .filter(({ required }) => required > 0)
    .map(({ did, name, required, members }) => ({ did, name, required, members }));
  return approvals.length > 0 ? { ...review, approvals } : review;
}

export function reviewOf(context: Context, id: string, proposal: OpenReview, stepsShown = STEPS_SHOWN): Review {
  const { title, summary, steps, changes = [], warnings = [], confirmText, reason } = proposal;
  const transactionCount = steps.filter((step) => step.kind === 'transaction').length;
  const { name, kind, baseUrl } = context.network;
  return {
    id,
    title,
    summary,
    network: { name, kind, baseUrl, chainId: pinnedChainId(context) },
    signers: signersOf(steps),
    changes,
    warnings: [...warnings, ...repetitionWarnings(context, id, steps)],
    steps: reviewSteps(context, steps.slice(0, stepsShown)),
    stepCount: steps.length,
    transactionCount,
    mayCostMoney: (transactionCount > 0 && capabilitiesOf(context.network).gasMayCostMoney) || undefined,
    confirmText,
    reason,
  };
}
