import type { Page, Role, Standing } from '@shared/registry';
import { STATE_CONDITIONS, type AttributeRow, type AttributeTree, type Paging } from './attribute-tree';
import { wordsIn } from './words';

const MAX_WORDS = 12;
const MAX_ID_MATCHES = 1000;

export interface Filter {
  text?: string;
  role?: Role;
  state?: Standing;
  /** DIDs that match the text in some other way, such as by a local name. */
  alsoDids?: string[];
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

const IS_CUT_OFF = '+parent IN (SELECT value FROM json_each(@broken))';

function standingCondition(standing: Standing, broken: string[]): string {
  if (standing === 'chain-broken') return `${STATE_CONDITIONS.active} AND ${IS_CUT_OFF}`;
  return broken.length > 0 ? `${STATE_CONDITIONS.active} AND NOT ${IS_CUT_OFF}` : STATE_CONDITIONS[standing];
}

export function listAttributes(tree: AttributeTree, filter: Filter, paging: Paging): Page<AttributeRow> {
  const { text = '', role, state, alsoDids = [] } = filter;
  const broken = state === 'active' || state === 'chain-broken' ? tree.brokenKeys() : [];
  const conditions = [role && 'role = @role', state && standingCondition(state, broken)];
  const match = matchExpression(text);
  const also = [...recordsById(tree, text), ...alsoDids.flatMap((did) => tree.ofDid(did))];
  if (text.trim()) {
    const byWords = match ? 'SELECT rowid FROM search WHERE search MATCH @match UNION ALL' : '';
    conditions.push(`record_id IN (${byWords} SELECT value FROM json_each(@also))`);
  }
  const parameters = {
    role,
    match,
    broken: JSON.stringify(broken),
    also: JSON.stringify(also.map(({ recordId }) => recordId)),
  };
  return tree.page(conditions.filter(Boolean).join(' AND ') || 'true', parameters, 'record_id', paging);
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
