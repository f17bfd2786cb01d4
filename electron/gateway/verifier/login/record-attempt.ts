import { randomUUID } from 'node:crypto';
import type { LoginAttempt, LoginFlow, Unanswered } from '@shared/gateway/login-attempt';
import type { Service } from '@shared/gateway/service';
import type { Check, Report } from '@shared/report';
import type { AttemptRecord } from '@store/gateway/login-attempts';
import { withoutBaseTypes } from '@trust/vocabulary';
import { messageAndFacts, shown } from '@trust/words';
import type { Held } from './held';
import type { Login } from './login';
import type { LoginContext } from './login-context';
import type { Refusal, RefusalCode } from './refusal';

const CHECKS: Partial<Record<RefusalCode, Pick<Check, 'id' | 'code'>>> = {
  invalid_token: { id: 'format' },
  invalid_sdjwt: { id: 'holder', code: 'HOLDER_UNPROVEN' },
  invalid_vc_holder: { id: 'holder', code: 'HOLDER_MISMATCH' },
  presentation_replayed: { id: 'nonce', code: 'NONCE_MISMATCH' },
  invalid_vc: { id: 'policy', code: 'COMPLIANCE_MISSING' },
  empty_til_list: { id: 'policy', code: 'ISSUER_NOT_TRUSTED' },
  no_til_defined_for_credential_type: { id: 'policy', code: 'ISSUER_NOT_TRUSTED' },
};

function checkOf({ check, summary, words }: Refusal): Check {
  return check ?? { status: 'fail', ...messageAndFacts(words), ...(CHECKS[summary] ?? { id: 'credentials' }) };
}

/** The core's reports, the first of them with the gateway's verdict and with what the scope found besides. */
function refusalReports(reports: readonly Report[], refusal: Refusal, faults: readonly Refusal[], at: Date): Report[] {
  const empty = { checks: [], warnings: [], credentials: [], chain: [], evidence: [], types: [] };
  const [first, ...rest] = reports.toSorted((a, b) => Number(a.verdict === 'valid') - Number(b.verdict === 'valid'));
  const added = [...new Set([refusal, ...faults])].filter(({ check }) => !check).map(checkOf);
  const checks = (first?.checks ?? []).filter(({ id, code }) => code || !added.some((check) => check.id === id));
  const { code, facts } = checkOf(refusal);
  const judged = { verdict: refusal.verdict, summary: refusal.message, code, facts, checks: [...checks, ...added] };
  return [{ format: 'unknown', at: at.toISOString(), ...empty, ...first, ...judged }, ...rest];
}

/** What is known so far of one attempt. */
export interface AttemptDraft {
  service: Service;
  scopes: string[];
  flow: LoginFlow;
  token?: string;
  audience?: string;
  nonce?: string;
  reports: Report[];
  held: Held[];
  faults: Refusal[];
}

const MOST_LISTED = 10;
const LONGEST_KEPT = 256 * 1024;

/** Whoever issued a credential to themselves is its holder, and is not named. */
function describe({ types, report: { issuer }, presenter }: Held): LoginAttempt['credentials'][number] {
  const named = issuer !== undefined && !presenter.includes(issuer);
  return { types: withoutBaseTypes(types).slice(0, MOST_LISTED).map(shown), issuer: named ? shown(issuer) : undefined };
}

function recordOf({ context, settings }: LoginContext, draft: AttemptDraft, refusal?: Refusal): AttemptRecord {
  const { service, scopes, flow, token, audience, nonce, reports, held, faults } = draft;
  const now = context.now();
  const attempt: LoginAttempt = {
    id: randomUUID(),
    at: now.toISOString(),
    service: service.id,
    scopes,
    flow,
    verdict: refusal?.verdict ?? 'valid',
    code: refusal?.summary,
    reason: refusal?.plainReason ?? 'Every check passed.',
    credentials: held.slice(0, MOST_LISTED).map(describe),
  };
  const seconds = service.keepPresentationsFor ?? settings.logins.keepPresentationsFor;
  if (!refusal || seconds === 0 || token === undefined || token.length > LONGEST_KEPT) return { attempt };
  const presentation = { token, audience, nonce, reports: refusalReports(reports, refusal, faults, now) };
  return { attempt, kept: { presentation, until: now.getTime() + seconds * 1000 } };
}

export function recordAttempt(loginContext: LoginContext, draft: AttemptDraft, refusal?: Refusal): void {
  loginContext.count(draft.service.id, draft.flow, refusal?.verdict ?? 'valid');
  if (loginContext.settings.logins.keepFor === 0) return;
  loginContext.attempts.record(refusal ? 'refused' : 'accepted', () => recordOf(loginContext, draft, refusal));
}

const MOST_PER_SWEEP = 100;
const REASONS: Record<Unanswered, string> = {
  login_declined: 'The wallet shared nothing: the person declined, or has no credential that fits.',
  login_expired: 'No wallet answered in time.',
};

/** Support is asked about these too, though there was nothing to judge. */
export function recordUnanswered({ attempts, settings }: LoginContext, login: Login, code: Unanswered, at: Date): void {
  if (settings.logins.keepFor === 0) return;
  const { service, scopes, flow } = login;
  const outcome = { verdict: 'undetermined' as const, code, reason: REASONS[code], credentials: [] };
  attempts.record('unanswered', () => ({
    attempt: { id: randomUUID(), at: at.toISOString(), service, scopes, flow, ...outcome },
  }));
}

export async function sweepLogins(loginContext: LoginContext): Promise<void> {
  for (const login of await loginContext.logins.sweep(MOST_PER_SWEEP))
    recordUnanswered(loginContext, login, 'login_expired', new Date(login.expiresAt));
}
