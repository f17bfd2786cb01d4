import { ebsiReader } from '@app/mirror/clients';
import { openEvidence } from '@app/mirror/evidence/open-evidence';
import { mirrorOf } from '@app/mirror/mirror-database';
import { hasPolicyFor } from '@app/signing/jobs/registered-identity';
import { compiledSchemas } from '@app/verify/compiled-schemas';
import { reasonOf } from '@app/verify/judge-share';
import type { Context } from '@app/workspace/context';
import type { AccreditationState } from '@shared/endings';
import { orFault, TrustdeskError } from '@shared/errors/index';
import { activeKey, type Identity } from '@shared/identity';
import type { ChainLink, Report, Verdict } from '@shared/report';
import { isWellSigned } from '@shared/report-parts';
import { readFiledBody } from '@trust/chain/filed-body';
import { accreditationState } from '@trust/chain/state';
import { hasAdminPolicy } from '@trust/chain/support-office';
import { createCheckContext } from '@trust/checks/context';
import { endingOf, suspensionOf, type Stated } from '@trust/endings/find-ending';
import type { Evidence } from '@trust/evidence';
import type { AttributeId } from '@trust/records';
import { checkStatus } from '@trust/status/check-status';
import { createVerifier, createVerifierState } from '@trust/verifier';

/** A judge lives for one piece of planning, and a long one should not read the same parent for each row. */
const REUSE_MS = 30_000;

export interface Judgement {
  verdict: Verdict;
  reason: string;
}

/** The verifier, as an administrator asks it. */
export interface Judge {
  evidence: Evidence;
  /** `expires` is the earliest end on the way to the root, and `accreditors` are all who signed a link of it. */
  attribute(
    did: string,
    attributeId: string,
  ): Promise<Judgement & { state: AccreditationState; expires?: string; accreditors: string[]; link?: ChainLink }>;
  /** What has been stated about an attribute's revocation or, while it is live, about its suspension. */
  ending(did: string, attributeId: string): Promise<Stated>;
  /** Whether the status list of a filed body shows it as suspended. `gap` says why that list could not be read. */
  suspensionBit(held: AttributeId & { filed?: { token: string } }): Promise<{ isSet: boolean; gap?: string }>;
  token(token: string): Promise<Report>;
  /** Whether its issuer signed it, even if it has since expired or been revoked. */
  isSigned(token: string): Promise<boolean>;
}

export interface JudgeOptions {
  offline?: boolean;

  asIfRevoked?: ReadonlySet<string>;
}

function withRevoked(context: Context, evidence: Evidence, revoked: ReadonlySet<string>): Evidence {
  return {
    ...evidence,
    async attribute(did, id, at) {
      const answer = await evidence.attribute(did, id, at);
      if (answer.state !== 'found' || !revoked.has(mirrorOf(context).records.attributeIdOf(did, id) ?? id))
        return answer;
      return { ...answer, value: { ...answer.value, issuerType: 'Revoked', body: '' } };
    },
  };
}

export async function openJudge(context: Context, { offline, asIfRevoked }: JudgeOptions = {}): Promise<Judge> {
  const real = await openEvidence(context, { offline, reuseMs: REUSE_MS });
  const evidence = asIfRevoked ? withRevoked(context, real, asIfRevoked) : real;
  const verifier = createVerifier(evidence, { schemas: compiledSchemas(context) });
  const forEndings = createVerifierState(evidence, { schemas: compiledSchemas(context) });
  return {
    evidence,
    async attribute(did, attributeId) {
      const { verdict, checks, chain } = await verifier.chainOf(did, attributeId, { now: context.now() });
      return {
        verdict,
        state: accreditationState({ verdict, chain }),
        reason: reasonOf(checks) ?? '',
        expires: chain.flatMap(({ validUntil }) => validUntil ?? []).sort()[0],
        accreditors: chain.flatMap(({ accreditedBy }) => accreditedBy ?? []),
        link: chain[0],
      };
    },
    async ending(did, attributeId) {
      const checking = createCheckContext(forEndings, { now: context.now() });
      const answer = await checking.evidence.attribute(did, attributeId);
      if (answer.state === 'unavailable') return { gap: answer.reason };
      if (answer.state === 'absent') return {};
      const { value: record } = answer;
      if (record.issuerType === 'Revoked') return endingOf(checking, record);
      return suspensionOf(checking, record, readFiledBody(record.body)?.issuer);
    },
    async suspensionBit(held) {
      const body = readFiledBody(held.filed?.token ?? '');
      const statuses = body?.statuses.filter(({ statusPurpose }) => statusPurpose === 'suspension') ?? [];
      const checking = createCheckContext(forEndings, { now: context.now() });
      const faults = body ? (await checkStatus(checking, { ...body, statuses }, held)).faults : [];
      const isSet = faults.some(({ code }) => code === 'CREDENTIAL_SUSPENDED');
      return { isSet, gap: isSet ? undefined : faults[0]?.message };
    },
    token: (token) => verifier.verify(token, { now: context.now() }),
    isSigned: async (token) => isWellSigned((await verifier.verify(token, { now: context.now() })).checks),
  };
}

/** What could not be judged must pass neither for sound nor for unsound. */
export async function judgeFirmly(judge: Judge, { did, attributeId }: { did: string; attributeId: string }) {
  const judged = await judge.attribute(did, attributeId);
  if (judged.verdict !== 'undetermined') return judged;
  throw new TrustdeskError('CHAIN_UNAVAILABLE', `An accreditation of ${did} cannot be judged. ${judged.reason}`);
}

/** Whether the registry lets an identity make roots and change anyone's attributes. */
export async function holdsAdminPolicy(
  context: Context,
  identity: Identity,
  offline: boolean,
): Promise<boolean | { doubt: string }> {
  if (!offline && !ebsiReader(context).servesPolicies) {
    const holds = await orFault(hasPolicyFor(context, identity, 'reserveAttribute'));
    return holds instanceof TrustdeskError ? { doubt: holds.message } : holds;
  }
  const evidence = await openEvidence(context, { offline, reuseMs: REUSE_MS });
  const address = activeKey(identity, 'control')?.address;
  const answer = address ? await evidence.policies(address) : undefined;
  if (answer?.state === 'unavailable') return { doubt: answer.reason };
  return answer?.state === 'found' && hasAdminPolicy(answer.value);
}
