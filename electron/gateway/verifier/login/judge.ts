import { tokenClaims } from '@app/gateway/services/token-claims';
import type { Service } from '@shared/gateway/service';
import type { JsonObject } from '@trust/records';
import { secondsOf } from '@trust/time';
import { faultsOfCredential, faultsOfPresentation } from './findings';
import { CLOCK_SKEW_SECONDS, faultOfFreshness, spend } from './freshness';
import { heldOf, namesOfKeyHolder } from './held';
import type { LoginContext } from './login-context';
import { readPart, splitAnswer, type AnswerPart } from './read-answer';
import { recordAttempt, type AttemptDraft } from './record-attempt';
import { Refusal } from './refusal';
import { faultsOfHeld, faultsOfSelection, faultsOfTypes } from './scope-checks';
import type { ScopeRequirements } from './scope-policy';

export interface LoginAnswer extends Pick<AttemptDraft, 'service' | 'scopes' | 'flow'> {
  token: string;
  /** Any one will do. */
  audiences: string[];
  /** Set for a login. */
  nonce?: string;
}

/** What a token is made from. */
export interface Admission {
  holder?: string;
  claims: JsonObject;
  /** To be judged again at each refresh. */
  credentials?: string[];
  /** Whether they were held to the scope's queries. */
  wasMatched?: boolean;
}

function audienceFor(
  { settings }: LoginContext,
  { audiences, nonce }: LoginAnswer,
  part: AnswerPart,
): string | undefined {
  if (nonce === undefined && !settings.tokenGrant.requireAudience && part.audiences.length === 0) return undefined;
  return audiences.find((audience) => part.audiences.includes(audience)) ?? audiences[0];
}

function momentFor({ context }: LoginContext, { madeAt = 0 }: AnswerPart): Date {
  const now = context.now();
  const ahead = madeAt - secondsOf(now);
  return ahead > 0 && ahead <= CLOCK_SKEW_SECONDS ? new Date(madeAt * 1000) : now;
}

async function judgePart(
  loginContext: LoginContext,
  application: LoginAnswer,
  requirements: ScopeRequirements,
  part: AnswerPart,
  draft: AttemptDraft,
) {
  const { nonce } = application;
  const { settings, core } = loginContext;
  const audience = (draft.audience = audienceFor(loginContext, application, part));
  const options = {
    now: momentFor(loginContext, part),
    audience,
    nonce,
    policy: requirements.policy,
    includeContent: true,
  };
  const report = await core.verifier.verify(part.token, options);
  draft.reports.push(report);
  const isBare = report.format === 'sd_jwt_vc';
  if (!isBare) draft.faults.push(...faultsOfPresentation(report));
  const stale = nonce === undefined && faultOfFreshness(loginContext, part);
  if (stale) draft.faults.push(stale);

  const presenter = isBare ? namesOfKeyHolder(report) : report.issuer ? [report.issuer] : [];
  (isBare ? [report] : report.credentials).forEach((credential, index) => {
    const held = heldOf(credential, requirements.accepted, {
      token: part.credentials[index] ?? '',
      queryId: part.queryId,
      presenter,
    });
    draft.held.push(held);
    draft.faults.push(
      ...faultsOfHeld(held, requirements, settings.validationMode),
      ...faultsOfCredential(held, settings),
    );
  });
}

/** A forged token is told as such before anything else, and a sure fault before a doubt. */
function gravest(faults: Refusal[]): Refusal | undefined {
  const sure = faults.filter(({ verdict }) => verdict === 'invalid');
  return sure.find(({ summary }) => summary === 'invalid_token' || summary === 'invalid_sdjwt') ?? sure[0] ?? faults[0];
}

/** What a token says of the credentials that were judged. Throws the gravest fault of these, or of their selection. */
async function tokenContent({ held, faults }: AttemptDraft, requirements: ScopeRequirements, matchQueries: boolean) {
  const inScope = held.filter(({ accepted }) => accepted.length > 0);
  faults.push(...(await faultsOfSelection(inScope, requirements, matchQueries)));
  const fault = gravest(faults);
  if (fault) throw fault;
  const isFlat = requirements.scopes.some(({ flatClaims }) => flatClaims);
  const claims = tokenClaims(inScope, isFlat);
  if (claims) return { holder: inScope[0]?.presenter[0], claims };
  throw new Refusal('no_valid_credential_type_provided', 'The scope puts none of these credentials in a token.');
}

async function conclude(
  loginContext: LoginContext,
  draft: AttemptDraft,
  work: () => Promise<Admission>,
): Promise<Admission> {
  try {
    const admission = await work();
    recordAttempt(loginContext, draft);
    return admission;
  } catch (error) {
    if (error instanceof Refusal) recordAttempt(loginContext, draft, error);
    throw error;
  }
}

/** Judges a `vp_token`, and records the attempt. Throws the `Refusal` that says most. */
export function admit(loginContext: LoginContext, application: LoginAnswer): Promise<Admission> {
  const { service, scopes, flow, token, nonce } = application;
  const { tokenGrant, refreshToken } = loginContext.settings;
  const requirements = loginContext.core.requirementsOf(service, scopes);
  const draft: AttemptDraft = { service, scopes, flow, token, nonce, reports: [], held: [], faults: [] };
  return conclude(loginContext, draft, async () => {
    const tokens = splitAnswer(token);
    if (tokens[0]?.queryId !== undefined) draft.token = tokens.map((each) => each.token).join('\n');
    const parts = await Promise.all(tokens.map(readPart));
    for (const part of parts) await judgePart(loginContext, application, requirements, part, draft);
    const wasMatched = nonce !== undefined || tokenGrant.matchQueries;
    const content = await tokenContent(draft, requirements, wasMatched);
    if (nonce === undefined && tokenGrant.singleUse) await spend(loginContext, parts);
    const credentials = refreshToken.enabled ? draft.held.map((held) => held.token) : undefined;
    return { ...content, credentials, wasMatched };
  });
}

/** The presentation has expired by now, but its credentials must still stand, under the scope as it is today. */
export function readmit(
  loginContext: LoginContext,
  service: Service,
  scopes: string[],
  earlier: Admission,
): Promise<Admission> {
  const draft: AttemptDraft = { service, scopes, flow: 'refresh', reports: [], held: [], faults: [] };
  const { validationMode } = loginContext.settings;
  return conclude(loginContext, draft, async () => {
    const requirements = loginContext.core.requirementsOf(service, scopes);
    const options = { now: loginContext.context.now(), policy: requirements.lastingPolicy, includeContent: true };
    for (const token of earlier.credentials ?? []) {
      const report = await loginContext.core.verifier.verify(token, options);
      const held = heldOf(report, requirements.accepted, {
        token,
        presenter: earlier.holder ? [earlier.holder] : [],
      });
      draft.held.push(held);
      draft.faults.push(...faultsOfTypes(held, validationMode), ...faultsOfCredential(held, loginContext.settings));
    }
    const { claims } = await tokenContent(draft, requirements, earlier.wasMatched ?? true);
    return { ...earlier, claims };
  });
}
