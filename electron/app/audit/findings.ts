import { didsKnownAs, namer } from '@app/mirror/names/naming';
import { openView, type OpenView } from '@app/mirror/view';
import type { Context } from '@app/workspace/context';
import { yielding } from '@app/workspace/yielding';
import { completeFinding, type AuditFinding } from '@shared/audit';
import type { Page } from '@shared/registry';
import { AuditResults, type FindingFilter, type StoredFinding } from '@store/audit-results';
import type { Paging } from '@store/mirror/attribute-tree';
import { searchDids } from '@store/mirror/search';
import { byFinding, dispositions } from './dispositions';
import { heldAudit, withResults, type HeldAudit } from './run-audit';

const MAX_NAME_MATCHES = 1000;

function findingMaker(view: OpenView, { carried }: HeldAudit): (found: StoredFinding) => AuditFinding {
  const named = namer(view);
  const decided = byFinding(carried?.dispositions ?? dispositions(view.context).list());
  return (found) => ({
    ...completeFinding(found),
    ...(carried ? { name: carried.names[found.did], nameDoubt: named(found.did).nameDoubt } : named(found.did)),
    disposition: decided.get(found.id),
  });
}

export function findingsPage(
  context: Context,
  { id, offset, limit, ...filter }: { id: string } & FindingFilter & Paging,
): Page<AuditFinding> {
  const audit = heldAudit(context, id);
  const view = openView(context, audit.view);
  const text = filter.text?.trim();
  const alsoDids = text ? [...didsKnownAs(context, text), ...searchDids(view.tree, text, MAX_NAME_MATCHES)] : [];
  const { items, total } = withResults(audit.file, (results) =>
    results.page({ ...filter, text, alsoDids }, offset, limit),
  );
  return { items: items.map(findingMaker(view, audit)), total };
}

/** Gravest first, one at a time. */
export async function* everyFinding(context: Context, id: string, signal?: AbortSignal): AsyncGenerator<AuditFinding> {
  const audit = heldAudit(context, id);
  const toFinding = findingMaker(openView(context, audit.view), audit);
  const results = AuditResults.open(audit.file, { readonly: true });
  try {
    for await (const found of yielding(results.all(), signal)) yield toFinding(found);
  } finally {
    results.close();
  }
}
