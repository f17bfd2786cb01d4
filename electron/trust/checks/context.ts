import { getOrMake } from '@shared/maps';
import { DEFAULT_POLICY, type TrustPolicy } from '@shared/policy';
import type { Located } from '../references';
import type { CompiledSchemas } from '../schema-validator';
import { secondsOf } from '../time';
import type { VerifierOptions, VerifyOptions } from '../verifier-options';
import { Budget } from './budget';
import { EvidenceClient, type Lookups, type Sources } from './evidence-client';
import type { Findings } from './findings';

/** What one verifier keeps from token to token. */
export interface VerifierState extends Sources, VerifierOptions {
  schemas: CompiledSchemas;
  /** All else that it has worked out, for `perVerifier` and `readOnce`. */
  caches: WeakMap<object, unknown>;
  locate(reference: string): Located;
  /**
   * Checks a status list as the credential that it is. By the rules a list may rest on a chain, whose links have status
   * lists, so this is the one call that leads back up.
   */
  checkListCredential(context: CheckContext, token: string, time: number): Promise<Findings>;
}

/** All that a check is given besides its subject. It never changes. */
export interface CheckContext {
  readonly verifier: VerifierState;
  readonly options: VerifyOptions;
  readonly policy: TrustPolicy;
  /** The moment that is judged, in seconds. */
  readonly time: number;
  readonly evidence: EvidenceClient;
  readonly budget: Budget;
  /** How many status lists deep this is: a list may have a status of its own. */
  readonly listDepth: number;
}

/** For one token. Tokens that are judged together may share their `lookups`. */
export function createCheckContext(
  verifier: VerifierState,
  options: VerifyOptions,
  lookups: Lookups = new Map(),
): CheckContext {
  const time = secondsOf(options.at ?? options.now);
  // Every comparison with an invalid date is false, so nothing would ever be found expired.
  if (Number.isNaN(time)) throw new RangeError('The moment to judge is not a date.');
  const budget = new Budget();
  const evidence = new EvidenceClient(verifier, lookups, budget, options.at);
  const policy = options.policy ?? verifier.policy ?? DEFAULT_POLICY;
  return { verifier, options: withAudience(options), policy, time, evidence, budget, listDepth: 0 };
}

/** Over the Digital Credentials API the audience is the origin, even of a signed request (OpenID4VP 1.0, A.4). */
function withAudience(options: VerifyOptions): VerifyOptions {
  const { origin, audience } = options;
  return origin === undefined || audience?.startsWith('origin:')
    ? options
    : { ...options, audience: `origin:${origin}` };
}

/** For a part that has a report or a memo of its own. Its evidence counts for the whole too. */
export function child(context: CheckContext, options: VerifyOptions = context.options): CheckContext {
  const { at, now } = options;
  return { ...context, options, time: secondsOf(at ?? now), evidence: context.evidence.child(at) };
}

/** Declares a cache. Each verifier has one of its own, which is made on first use and goes with it. */
export function perVerifier<Cache>(create: () => Cache): (context: CheckContext) => Cache {
  return ({ verifier: { caches } }) => (caches.get(create) ?? caches.set(create, create()).get(create)) as Cache;
}

/** What `read` makes of a piece of evidence. The verifier keeps that for as long as the piece itself is kept. */
export function readOnce<Piece extends object, Value>(
  context: CheckContext,
  read: (piece: Piece, context: CheckContext) => Value,
  piece: Piece,
): Value {
  const known = getOrMake(context.verifier.caches, read, () => new WeakMap()) as WeakMap<Piece, Value>;
  return getOrMake(known, piece, () => read(piece, context));
}
