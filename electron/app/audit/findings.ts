import { didsKnownAs, namer } from '@app/mirror/names/naming';
import { openView, type OpenView } from '@app/mirror/view';
import type { Context } from '@app/workspace/context';
import { yielding } from '@app/workspace/yielding';
import { AUDIT_RULES, completeFinding, SEVERITY_WORDS, type AuditFinding, type AuditSummary } from '@shared/audit';
import { DECISION_WORDS, type Disposition } from '@shared/engagement';
import { TrustdeskError } from '@shared/errors/index';
import type { Page, Paging } from '@shared/registry';
import { filterFor, plural } from '@shared/text';
import { AuditResults, type FindingFilter, type StoredFinding } from '@store/audit-results';
import { searchDids } from '@store/mirror/search';
import { countsOf, heldAudit, withResults, type HeldAudit } from './run-audit';
import { dispositions } from './stores';
import { filterCaveat } from './views/filter';

const byFinding = (list: Disposition[]) => new Map(list.map((disposition) => [disposition.findingId, disposition]));

function findingMaker(view: OpenView, { carried }: HeldAudit): (found: StoredFinding) => AuditFinding {
  const named = namer(view);
  const decided = byFinding(carried?.dispositions ?? dispositions(view.context).list());
  return (found) => ({
    ...completeFinding(found),
    ...(carried ? { name: carried.names[found.did], nameDoubt: named(found.did).nameDoubt } : named(found.did)),
    disposition: decided.get(found.id),
  });
}

/** Adds what the text matches in a row but is not stored with the finding: its name, title, severity and disposition. */
function widened(view: OpenView, { carried }: HeldAudit, filter: FindingFilter): FindingFilter {
  const text = filter.text?.trim();
  if (!text) return { ...filter, text };
  const matches = filterFor(text);
  const decided = carried?.dispositions ?? dispositions(view.context).list();
  return {
    ...filter,
    text,
    alsoDids: carried
      ? Object.keys(carried.names).filter((did) => matches(carried.names[did]))
      : [...didsKnownAs(view.context, text), ...searchDids(view.tree, text, Infinity)],
    alsoRules: Object.entries(AUDIT_RULES).flatMap(([rule, { title, severity }]) =>
      matches(title, SEVERITY_WORDS[severity]) ? rule : [],
    ),
    alsoIds: decided.filter(({ decision }) => matches(DECISION_WORDS[decision])).map(({ findingId }) => findingId),
  };
}

export function findingsPage(
  context: Context,
  { id, offset, limit, ...filter }: { id: string } & FindingFilter & Paging,
): Page<AuditFinding> {
  const audit = heldAudit(context, id);
  const view = openView(context, audit.view);
  const { items, total } = withResults(audit.file, (results) =>
    results.page(widened(view, audit, filter), offset, limit),
  );
  return { items: items.map(findingMaker(view, audit)), total };
}

/** The summary of what a filter leaves. It says so, since a part must not pass for the whole audit. */
export function summaryUnder(context: Context, id: string, filter: FindingFilter): AuditSummary {
  const audit = heldAudit(context, id);
  const { summary } = audit;
  const caveat = filterCaveat([filter.severity, filter.rule, filter.text]);
  if (!caveat) return summary;
  const wanted = widened(openView(context, audit.view), audit, filter);
  const counts = countsOf(withResults(audit.file, (results) => results.countByRule(wanted)));
  const whole = Object.values(summary.bySeverity).reduce((sum, count) => sum + count);
  const caveats = [`${caveat} The whole audit has ${plural(whole, 'finding')}.`, ...summary.caveats];
  return { ...summary, ...counts, closed: [], caveats };
}

/** Gravest first, one at a time. */
export async function* everyFinding(
  context: Context,
  id: string,
  signal?: AbortSignal,
  filter: FindingFilter = {},
): AsyncGenerator<AuditFinding> {
  const audit = heldAudit(context, id);
  const view = openView(context, audit.view);
  const toFinding = findingMaker(view, audit);
  const results = AuditResults.open(audit.file, { readonly: true });
  try {
    for await (const found of yielding(results.all(widened(view, audit, filter)), signal)) yield toFinding(found);
  } finally {
    results.close();
  }
}

type Decided = Pick<Disposition, 'findingId' | 'decision' | 'reason' | 'author'>;

/** A finding that is gone can still be called mended, if it had a disposition. */
export function decide(context: Context, { id, ...decided }: Decided & { id: string }): Disposition {
  const { findingId } = decided;
  const finding =
    withResults(heldAudit(context, id).file, (results) => results.find(findingId)) ??
    byFinding(dispositions(context).list()).get(findingId);
  if (!finding) {
    throw new TrustdeskError('INVALID_INPUT', `This audit has no finding ${findingId}.`, {
      remedy: 'Copy the id from the audit, and name the same moment or snapshot.',
    });
  }
  const disposition = { ...decided, rule: finding.rule, did: finding.did, date: context.now().toISOString() };
  dispositions(context).add(disposition);
  return disposition;
}
