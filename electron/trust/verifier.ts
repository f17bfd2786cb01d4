import { hasCode, messageOf } from '@shared/errors/index';
import type { Report } from '@shared/report';
import { boundedCache } from './cache';
import { checkListCredential } from './chain/check-chain';
import { chainFrom } from './chain/walk';
import { createCheckContext, type CheckContext, type VerifierState } from './checks/context';
import type { Lookups } from './checks/evidence-client';
import { Findings, says, wordsOf } from './checks/findings';
import type { Evidence } from './evidence';
import { openToken } from './formats/open';
import type { Jws } from './jws/decode';
import type { Located } from './references';
import { createCompiledSchemas } from './schema-validator';
import { jwsProof } from './signers/jws-proof';
import type { JudgedChain, VerifierOptions, VerifyOptions } from './verifier-options';
import { momentOfIssue } from './verify/at-issue';
import { verifyOther } from './verify/checklist';
import { withSinceThen } from './verify/since-then';
import { verifyToken } from './verify/token';

export { decodeContent } from './formats/open';
export type { JudgedChain, VerifierOptions, VerifyOptions } from './verifier-options';

/** Nothing here rejects: whatever is wrong is in the answer. Answers share parts, so treat them as read-only. */
export interface Verifier {
  /** Takes the steps of `verify/checklist.ts`. Tokens that share `lookups` are judged on one state of the registry. */
  verify(token: string, options: VerifyOptions, lookups?: Lookups): Promise<Report>;
  /** Only whether a key with which `did` authenticates signed this JWT, such as a client assertion or a proof. */
  signedBy(jws: Jws, did: string, options: VerifyOptions): Promise<Pick<JudgedChain, 'verdict' | 'checks'>>;
  /** An accreditation, which its findings call "it", and every link above. `attributeId` is 64 lower-case hex digits. */
  chainOf(did: string, attributeId: string, options: VerifyOptions): Promise<JudgedChain>;
}

export function createVerifierState(evidence: Evidence, options: VerifierOptions = {}): VerifierState {
  const locations = boundedCache<Located>({ entries: 4096, characters: 2_000_000 });
  const locate = (reference: string): Located => locations.remember(reference, evidence.references.locate);
  const { schemas = createCompiledSchemas() } = options;
  return { ...options, schemas, caches: new WeakMap(), evidence, locate, checkListCredential };
}

/** Keep one for as long as its evidence lives: what it has worked out is reused while the answers stay the same. */
export function createVerifier(evidence: Evidence, verifierOptions?: VerifierOptions): Verifier {
  const state = createVerifierState(evidence, verifierOptions);
  return {
    async verify(token, options, lookups) {
      const contextFor = (stated: VerifyOptions): CheckContext => createCheckContext(state, stated, lookups);
      const context = contextFor(options);
      try {
        if (options.atIssue) return withSinceThen(await verifyAtIssue(contextFor, token, options), true);
        const report = await verifyToken(context, token);
        return options.at ? withSinceThen(report, false) : report;
      } catch (error) {
        return verifyOther(contextFor(options), { kind: 'other', read: interrupted(error) });
      }
    },
    async signedBy(jws, did, options) {
      const checking = jwsProof(jws, { did, purpose: 'authentication' })(createCheckContext(state, options));
      const { verdict, checks } = await checking.then(({ findings }) => findings, interrupted);
      return { verdict, checks };
    },
    async chainOf(did, attributeId, options) {
      const judged = await chainFrom(createCheckContext(state, options), { did, attributeId }, 'accreditation').catch(
        interrupted,
      );
      const { verdict, checks, warnings } = judged;
      return { verdict, checks, warnings, chain: 'chain' in judged ? judged.chain : [] };
    },
  };
}

async function verifyAtIssue(
  contextFor: (options: VerifyOptions) => CheckContext,
  token: string,
  options: VerifyOptions,
): Promise<Report> {
  const opened = await openToken(token);
  if (opened.kind === 'other') return verifyToken(contextFor(options), token);
  const { issuedAt } = opened.kind === 'credential' ? opened.credential : opened.presentation;
  if (issuedAt === undefined && opened.kind === 'credential') {
    const read = new Findings().unknown('dates', 'CLAIM_MISSING', 'The token does not say when it was issued.');
    return verifyOther(contextFor(options), { kind: 'other', read });
  }
  const verifyAt = (secondsAfterIssue: number): Promise<Report> => {
    const later = { ...options, secondsAfterIssue };
    return verifyToken(contextFor({ ...later, at: momentOfIssue(later, issuedAt) }), token);
  };
  const report = await verifyAt(0);
  // Tokens and blocks give whole seconds, so an accreditation that came just before may be dated just after.
  const justAfter = report.verdict === 'valid' ? report : await verifyAt(1);
  return justAfter.verdict === 'valid' ? justAfter : report;
}

export function interrupted(error: unknown): Findings {
  if (hasCode(error, 'LIMIT_EXCEEDED')) return new Findings().fail('format', 'LIMIT_EXCEEDED', wordsOf(error));
  const message = says`The checks could not be finished: ${{ reason: messageOf(error) }}`;
  return new Findings().unknown('format', 'CHECK_FAILED_TO_RUN', message);
}
