import type { AccreditationState } from '@shared/endings';
import type { Page, Paging, Role } from '@shared/registry';
import type { AttributeRow, AttributeTree } from './attribute-tree';
import { wordsIn } from './likeness';
import { HELD } from './records';

const MAX_WORDS = 12;
const MAX_ID_MATCHES = 1000;

export interface Filter {
  text?: string;
  role?: Role;
  /** DIDs that match the text in some other way, such as by a local name. */
  alsoDids?: string[];
  /** Accreditors whose name matches the text. */
  alsoAccreditors?: string[];
}

/** Every word must begin one in the index. Quoting keeps FTS5's own syntax out of reach. */
function matchExpression(text: string): string {
  const words = wordsIn(text.replace(/did:\w+:/gi, ' '));
  return words
    .slice(0, MAX_WORDS)
    .map((word) => `"${word}"*`)
    .join(' ');
}

/** An attribute's or a revision's id, or its start, bare or at the end of a URL. */
function idPrefixOf(text: string): string | undefined {
  return /(?:^|\/)(?:0x)?([0-9a-f]{4,64})$/i.exec(text.trim())?.[1]?.toLowerCase();
}

function recordsById(tree: AttributeTree, text: string): AttributeRow[] {
  const prefix = idPrefixOf(text);
  if (!prefix) return [];
  return tree.select(
    `(did, attribute_id) IN (SELECT did, attribute_id FROM revision
       WHERE revision_id >= @prefix AND revision_id < @prefix || 'g' LIMIT ${MAX_ID_MATCHES})`,
    { prefix },
  );
}

/** Only the verifier gives a state. These spare it the attributes that cannot be in one. */
const CANDIDATES: Partial<Record<AccreditationState, string>> = {
  invited: "+filing = 'invited'",
  expired: 'valid_until <= @now',
  'not-yet-valid': 'valid_from >= @now',
  revoked: "(filing = 'revoked' OR status_urls NOT NULL)",
  retired: "+filing = 'revoked'",
};

function conditionOf(tree: AttributeTree, { text = '', role, alsoDids = [], alsoAccreditors = [] }: Filter) {
  const conditions = role ? ['role = @role'] : [];
  const match = matchExpression(text);
  const also = [...recordsById(tree, text), ...alsoDids.flatMap((did) => tree.ofDid(did))];
  if (text.trim()) {
    const byWords = match ? 'SELECT rowid FROM search WHERE search MATCH @match UNION ALL' : '';
    const byAccreditor =
      alsoAccreditors.length > 0
        ? 'SELECT record_id FROM attribute WHERE accredited_by IN (SELECT value FROM json_each(@accreditors)) UNION ALL'
        : '';
    conditions.push(`record_id IN (${byWords} ${byAccreditor} SELECT value FROM json_each(@also))`);
  }
  const parameters = {
    role,
    match,
    accreditors: JSON.stringify(alsoAccreditors),
    also: JSON.stringify(also.map(({ recordId }) => recordId)),
  };
  return { where: conditions.join(' AND ') || 'true', parameters };
}

export function listAttributes(tree: AttributeTree, filter: Filter, paging: Paging): Page<AttributeRow> {
  const { where, parameters } = conditionOf(tree, filter);
  return tree.page(where, parameters, 'record_id', paging);
}

/** The records of the attributes that match, and may be in a state. Those of one accreditor come together. */
export function candidatesFor(tree: AttributeTree, filter: Filter, state?: AccreditationState): number[] {
  const { where, parameters } = conditionOf(tree, filter);
  return tree.mirror
    .prepare<number>(
      `SELECT record_id FROM attribute WHERE ${where} AND ${(state && CANDIDATES[state]) ?? 'true'} AND ${HELD} ORDER BY +parent`,
    )
    .pluck()
    .all({ ...parameters, moment: tree.moment, now: tree.now });
}

export function listRecords(tree: AttributeTree, ids: number[], paging: Paging): Page<AttributeRow> {
  const where = 'record_id IN (SELECT value FROM json_each(@ids))';
  return tree.page(where, { ids: JSON.stringify(ids) }, 'record_id', paging);
}

/** The first DIDs that match. It reads no further than it must, however many do. */
export function searchDids(tree: AttributeTree, text: string, limit: number): string[] {
  const dids = new Set(recordsById(tree, text).map(({ did }) => did));
  const match = matchExpression(text);
  const matches = tree.mirror.prepare<{ did: string }>(
    `SELECT did FROM search JOIN record ON record.id = search.rowid
     WHERE search MATCH @match AND since <= @moment AND (until > @moment OR kind = 'did')`,
  );
  for (const { did } of match ? matches.iterate({ match, moment: tree.moment }) : []) {
    if (dids.add(did).size >= limit) break;
  }
  return [...dids].slice(0, limit);
}
