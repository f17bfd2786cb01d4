import type { EventQuery } from './ledger-log';
import type { Mirror } from './mirror';
import { HELD, LATEST } from './records';

/** The DIDs that had listed an account's key by a time. Anyone can list any key, so there may be several. */
export function didsOfAccount({ ledger }: Mirror, account: string, time: number): string[] {
  return [...new Set(ledger.ofAccount(account).flatMap((event) => (event.time <= time ? event.did : [])))];
}

/** What the mirror saw change where no log tells of it, oldest first. */
export function undatedChanges({ prepare, ledger }: Mirror, { did, from = 0, to = LATEST }: EventQuery) {
  return prepare<{ id: number; previousId: number | null; time: number; ours: number }>(
    `SELECT record_id AS id, previous_id AS previousId, change.since AS time, ours
     FROM change JOIN record ON record.id = record_id
     WHERE event_id IS NULL AND change.since BETWEEN @from AND @to ${did === undefined ? '' : 'AND change.did = @did'}
       AND (change.since > @readUntil OR NOT EXISTS (
         SELECT 1 FROM event WHERE event.did = record.did AND event.kind = record.kind AND event.item = record.item))
     ORDER BY change.since, record_id`,
  ).all({ did, from, to, readUntil: Math.max(ledger.cursor()?.time ?? 0, lastSyncAt(prepare)) });
}

const lastSyncAt = (prepare: Mirror['prepare']): number =>
  prepare<number | null>('SELECT max(finished_at) FROM sync').pluck().get() ?? 0;

export interface SoughtWord {
  /** Empty for every event. */
  word: string;
  /** They have it in a name that the mirror does not know. */
  alsoDids: string[];
  /** It may be said of an accreditation that was once revoked, or of one that has had several terms. */
  isOfRevoked: boolean;
  isOfRenewed: boolean;
  /** The date, or the start of one, whose year it is. */
  date: string | null;
}

const mayBeOn = (seconds: string): string => `strftime('%F', ${seconds}, 'unixepoch') LIKE @date || '%'`;

/** A history holds the revisions before the latest, and a revocation has no body. */
const CHANGED = `
  SELECT did FROM record WHERE (@isOfRevoked OR @isOfRenewed) AND kind = 'history' AND (
    @isOfRevoked AND instr(value, '"Revoked"')
    OR @isOfRenewed AND value GLOB '*"body":"[^"]*' AND (value GLOB '*"body":"[^"]*"body":"[^"]*' OR NOT EXISTS (
      SELECT 1 FROM attribute WHERE (did, attribute_id) = (record.did, item) AND +filing = 'revoked' AND until > ${LATEST})))`;

/** A revocation is told with the name of whoever made it, and in the words of a statement if one is listed. */
const TOLD_REVOCATION = `
  SELECT attribute.did FROM attribute CROSS JOIN record ON record.id = record_id, json_each(record.value) AS field
  WHERE filing = 'revoked' AND (@isOfRevoked OR field.key IN ('tao', 'rootTao') AND (field.value IN party OR coalesce((
    SELECT instr(value, record.value ->> 'hash') FROM record AS document
    WHERE (kind, did, item) = ('did', field.value, '') ORDER BY until DESC), true)))`;

/**
 * Newest first, the events that are out of the ordinary, hold a word in their own data, or involve a party that has it
 * in its DID, names or types.
 */
export function eventsThatMayShow(
  { prepare }: Mirror,
  { word, alsoDids, isOfRevoked, isOfRenewed, date }: SoughtWord,
  { from = 0, to = LATEST }: EventQuery,
): number[] {
  const like = `%${date?.replaceAll('-', '_') ?? word}%`;
  const sought = { match: `"${word}"*`, like, also: JSON.stringify(alsoDids), date };
  return prepare<number>(
    `WITH party (did) AS (
       SELECT did FROM search JOIN record ON record.id = search.rowid WHERE search MATCH @match
       UNION SELECT value FROM json_each(@also))
     SELECT id FROM event NOT INDEXED WHERE time BETWEEN @from AND @to AND (
       concat_ws(' ', hash, sender, did, item, args) LIKE @like
       OR name NOT IN ('DidDocumentInserted', 'VerificationMethodAdded', 'VerificationRelationshipAdded', 'AddIssuerProxy')
         AND kind <> 'attribute'
       OR did IN party
       OR sender IN (SELECT account FROM event WHERE did IN party AND account NOT NULL)
       OR @date NOT NULL AND name = 'VerificationRelationshipAdded' AND ${mayBeOn("args ->> 'notBefore'")}
       OR kind = 'attribute' AND did IN (
         SELECT did FROM attribute WHERE accredited_by IN party OR accredited_by LIKE @like
           OR @date NOT NULL AND ${mayBeOn('valid_until / 1000')}
         UNION ALL ${CHANGED} UNION ALL ${TOLD_REVOCATION})
     ) ORDER BY block DESC, position DESC, id DESC`,
  )
    .pluck()
    .all({ ...sought, isOfRevoked: Number(isOfRevoked), isOfRenewed: Number(isOfRenewed), from, to });
}

export interface DatedFiling {
  recordId: number;
  did: string;
  attributeId: string;
  signer: string;
  keyId: string | null;
  time: number;
  transaction: string;
}

/** Those of the filed accreditations of a moment that a log dates. */
export function datedFilings({ prepare }: Mirror, moment: number, where: string, parameters: object): DatedFiling[] {
  return prepare<DatedFiling>(
    `SELECT record_id AS recordId, filed.did, attribute_id AS attributeId, accredited_by AS signer, key_id AS keyId,
       time, hash AS "transaction"
     FROM (SELECT * FROM attribute WHERE ${where} AND +filing = 'filed' AND ${HELD}) AS filed
     CROSS JOIN record ON record.id = record_id CROSS JOIN event ON event.id = event_id`,
  ).all({ ...parameters, moment });
}

export function parentsCited({ prepare }: Mirror): string[] {
  return prepare<string>("SELECT DISTINCT parent FROM attribute WHERE parent > ''").pluck().all();
}

/** The DIDs that were changed more than a span after their registration, or that ended a key or stated something. */
export function didsWithChanges({ prepare }: Mirror, spanMs: number): string[] {
  return prepare<string>(
    `SELECT did FROM event NOT INDEXED WHERE kind = 'did' GROUP BY did HAVING max(time) - min(time) > ?
     OR max(name IN ('VerificationMethodRevoked', 'VerificationMethodExpired', 'BaseDocumentUpdated'))`,
  )
    .pluck()
    .all(spanMs);
}
