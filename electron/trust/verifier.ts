import { hasCode, messageOf } from '@shared/errors/index';
import { DEFAULT_POLICY } from '@shared/policy';
import type { Report } from '@shared/report';
import { boundedCache, perObject } from './cache';
import { standingOf } from './chain/walk';
import type { Evidence } from './evidence';
import { openToken } from './formats/open';
import type { Opened } from './formats/opened';
import { type Located } from './references';
import { isBundle } from './responses/bundle';
import { jwsProof } from './signers/jws-proof';
import { secondsOf } from './time';
import type { Verifier, VerifierOptions, VerifyOptions } from './verifier-options';
import { momentOfIssue } from './verify/at-issue';
import { beginCredential, judgeCredential, judgeOther } from './verify/credential';
import { Findings, shown } from './verify/findings';
import { Inquiry, type Desk } from './verify/inquiry';
import { judgePresentation } from './verify/presentation';
import { withSinceThen } from './verify/since-then';

export { decodeContent } from './formats/open';
export type { Standing, ValidatorStore, Verifier, VerifierOptions, VerifyOptions } from './verifier-options';

/** Gives the way to begin one inquiry after another. They share what the evidence has let them work out. */
export function openDesk(evidence: Evidence, settings: VerifierOptions & Pick<Desk, 'isFrozen'> = {}) {
  const { outside, trustedLists, validatorStore, policy, isFrozen } = settings;
  const locations = boundedCache<Located>({ entries: 4096, characters: 2_000_000 });
  const desk: Desk = {
    evidence,
    outside,
    trustedLists,
    validatorStore,
    isFrozen,
    locate: (reference) => locations.remember(reference, () => evidence.references.locate(reference)),
  };
  return (options: VerifyOptions): Inquiry => {
    const time = secondsOf(options.at ?? options.now);
    // Every comparison with an invalid date is false, so nothing would ever be found expired.
    if (Number.isNaN(time)) throw new RangeError('The moment to judge is not a date.');
    return new Inquiry({
      desk,
      options: withAudience(options),
      policy: options.policy ?? policy ?? DEFAULT_POLICY,
      time,
      answers: new Map(),
      steps: 0,
      inHand: undefined,
    });
  };
}

/** Over the Digital Credentials API the audience is the origin, even of a signed request (OpenID4VP 1.0, A.4). */
const originAsAudience = perObject((options: VerifyOptions) => ({ ...options, audience: `origin:${options.origin}` }));

function withAudience(options: VerifyOptions): VerifyOptions {
  return options.origin === undefined || options.audience?.startsWith('origin:') ? options : originAsAudience(options);
}

/** Keep one for as long as its evidence lives: what it has worked out is reused while the answers stay the same. */
export function createVerifier(evidence: Evidence, verifierOptions: VerifierOptions = {}): Verifier {
  const begin = openDesk(evidence, verifierOptions);
  return {
    async verify(token, options) {
      const inquiry = begin(options);
      try {
        if (options.atIssue) return withSinceThen(await judgeAtIssue(begin, token, options), true);
        const report = await judge(inquiry, token);
        return options.at ? withSinceThen(report, false) : report;
      } catch (error) {
        return judgeOther(begin(options), { kind: 'other', read: interrupted(error) });
      }
    },
    async signedBy(jws, did, options) {
      const inquiry = begin(options);
      const { verdict, checks } = await jwsProof(jws, { did, purpose: 'authentication' })(inquiry).then(
        () => inquiry,
        interrupted,
      );
      return { verdict, checks };
    },
    async standing(did, attributeId, options) {
      const {
        verdict,
        checks,
        warnings,
        chain = [],
      } = await standingOf(begin(options), did, attributeId).catch((error: unknown): Findings & { chain?: undefined } =>
        interrupted(error),
      );
      return { verdict, checks, warnings, chain };
    },
  };
}

async function judgeAtIssue(
  begin: ReturnType<typeof openDesk>,
  token: string,
  options: VerifyOptions,
): Promise<Report> {
  const opened = await openToken(token);
  if (opened.kind === 'other') return judge(begin(options), token);
  const { issuedAt } = opened.kind === 'credential' ? opened.credential : opened.presentation;
  if (issuedAt === undefined && opened.kind === 'credential') {
    const read = new Findings();
    read.unknown('dates', 'CLAIM_MISSING', 'The token does not say when it was issued.');
    return judgeOther(begin(options), { kind: 'other', read });
  }
  const judgeAt = (secondsAfterIssue: number): Promise<Report> => {
    const later = { ...options, secondsAfterIssue };
    return judge(begin({ ...later, at: momentOfIssue(later, issuedAt) }), token);
  };
  const report = await judgeAt(0);
  // Tokens and blocks give whole seconds, so an accreditation that came just before may be dated just after.
  const justAfter = report.verdict === 'valid' ? report : await judgeAt(1);
  return justAfter.verdict === 'valid' ? justAfter : report;
}

async function judge(inquiry: Inquiry, token: string): Promise<Report> {
  const opened = await openToken(token);
  const isLocked = opened.kind === 'other' && opened.read.checks.some(({ code }) => code === 'DECRYPTION_KEY_MISSING');
  if (!isLocked || !inquiry.of.options.decryptKeys?.length) return judgeOpened(inquiry, opened);
  return (await import('./responses/judge')).judgeEncrypted(inquiry, token, judgeOpened);
}

async function judgeOpened(inquiry: Inquiry, opened: Opened): Promise<Report> {
  if (opened.kind === 'presentation') return judgePresentation(inquiry, opened);
  if (isBundle(opened)) return (await import('./responses/judge')).judgeBundle(inquiry, opened, judgeOpened);
  if (opened.kind === 'other') return judgeOther(inquiry, opened);
  return (await judgeCredential(beginCredential(inquiry, opened), [])).report;
}

function interrupted(error: unknown): Findings {
  const findings = new Findings();
  if (hasCode(error, 'LIMIT_EXCEEDED')) findings.fail('format', 'LIMIT_EXCEEDED', error.message);
  else
    findings.unknown('format', 'CHECK_FAILED_TO_RUN', `The checks could not be finished: ${shown(messageOf(error))}`);
  return findings;
}
