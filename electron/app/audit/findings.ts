import { completeFinding, type AuditFinding } from '@shared/audit';
import type { Page } from '@shared/registry';
import { AuditResults, type FindingFilter } from '@store/audit-results';
import type { Paging } from '@store/mirror/attribute-tree';
import { searchDids } from '@store/mirror/search';
import type { Found } from '@trust/audit/finding';
import type { Context } from '../context';
import { breathing } from '../registry/breathing';
import { didsKnownAs, namer } from '../registry/views/names';
import { openView, type OpenView } from '../registry/views/view';
import { heldAudit, withResults } from './run-audit';

const MAX_NAME_MATCHES = 1000;

function findingMaker(view: OpenView): (found: Found) => AuditFinding {
  const named = namer(view);
  return (found) => ({ ...completeFinding(found), ...named(found.did) });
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
  return { items: items.map(findingMaker(view)), total };
}

/** Gravest first, one at a time. */
export async function* everyFinding(context: Context, id: string, signal?: AbortSignal): AsyncGenerator<AuditFinding> {
  const audit = heldAudit(context, id);
  const toFinding = findingMaker(openView(context, audit.view));
  const results = AuditResults.open(audit.file, { readonly: true });
  try {
    for await (const found of breathing(results.all(), signal)) yield toFinding(found);
  } finally {
    results.close();
  }
}
