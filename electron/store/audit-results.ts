import { AUDIT_RULES, type AuditRule, type Severity } from '@shared/audit';
import type { Page } from '@shared/registry';
import { findingIdOf, type Found } from '@trust/audit/finding';
import { migrate, openDatabase, Store, type Component } from './database';

const SEVERITIES: Severity[] = ['critical', 'warning', 'info'];

const tables: Component = {
  name: 'audit',
  migrations: [
    {
      version: 1,
      sql: `CREATE TABLE finding (
        gravity      INTEGER NOT NULL,
        rule         TEXT NOT NULL,
        did          TEXT NOT NULL,
        attribute_id TEXT,
        message      TEXT NOT NULL,
        evidence     TEXT NOT NULL
      ) STRICT;
      CREATE INDEX finding_in_order ON finding (gravity, rule, did, attribute_id);
      -- Each worker sees only some DID documents, so keys are compared here. Empty once the audit is done.
      CREATE TABLE key_marks (marks BLOB NOT NULL) STRICT;
      -- The seconds for which the findings hold, as long as the records stay the same.
      CREATE TABLE period (first INTEGER NOT NULL, last INTEGER NOT NULL) STRICT`,
    },
    // These files are a cache, and one of an earlier version is worked out again.
    { version: 2, sql: 'ALTER TABLE finding ADD COLUMN id TEXT; CREATE UNIQUE INDEX finding_by_id ON finding (id)' },
    { version: 3, sql: 'ALTER TABLE finding ADD COLUMN facts TEXT' },
  ],
};

export interface FindingFilter {
  severity?: Severity;
  rule?: string;
  text?: string;
  /** DIDs that match the text in some other way, such as by name. */
  alsoDids?: string[];
  /** Rules whose title matches the text, and findings whose disposition does. */
  alsoRules?: string[];
  alsoIds?: string[];
}

export type StoredFinding = Found & { id: string };

type Row = Omit<StoredFinding, 'evidence' | 'facts'> & { evidence: string; facts: string | null };

const SELECT = 'SELECT id, rule, did, attribute_id AS attributeId, message, facts, evidence FROM finding';
const ORDER = 'ORDER BY gravity, rule, did, attribute_id, id';
const parse = ({ facts, evidence, ...row }: Row): StoredFinding => ({
  ...row,
  ...(facts && { facts: JSON.parse(facts) as Found['facts'] }),
  evidence: JSON.parse(evidence) as Found['evidence'],
});

function conditionOf({ severity, rule, text, alsoDids = [], alsoRules = [], alsoIds = [] }: FindingFilter) {
  const conditions = [
    severity && 'gravity = @gravity',
    rule && 'rule = @rule',
    text &&
      `(instr(lower(concat_ws(' ', id, did, attribute_id, rule, message)), lower(@text))
       OR did IN (SELECT value FROM json_each(@dids)) OR rule IN (SELECT value FROM json_each(@rules))
       OR id IN (SELECT value FROM json_each(@ids)))`,
  ];
  const [dids, rules, ids] = [alsoDids, alsoRules, alsoIds].map((values) => JSON.stringify(values));
  return {
    where: `WHERE ${conditions.filter(Boolean).join(' AND ') || 'true'}`,
    parameters: { gravity: severity && SEVERITIES.indexOf(severity), rule, text, dids, rules, ids },
  };
}

/** The findings of one audit, in a file of their own. There may be too many to hold in memory. */
export class AuditResults extends Store {
  static open(file: string, { readonly = false } = {}): AuditResults {
    return new AuditResults(migrate(openDatabase(file, { readonly, durable: false }), tables));
  }

  add(findings: readonly Found[], keyMarks?: Uint8Array): void {
    if (findings.length === 0 && !keyMarks?.length) return;
    const addFinding = this.sql('INSERT OR IGNORE INTO finding VALUES (?, ?, ?, ?, ?, ?, ?, ?)');
    this.atomically(() => {
      for (const found of findings) {
        const { rule, did, attributeId, message } = found;
        const [evidence, facts = null] = [found.evidence, found.facts].map((data) => JSON.stringify(data));
        const gravity = SEVERITIES.indexOf(AUDIT_RULES[rule].severity);
        addFinding.run(gravity, rule, did, attributeId, message, evidence, findingIdOf(found), facts);
      }
      if (keyMarks?.length) this.sql('INSERT INTO key_marks VALUES (?)').run(keyMarks);
    });
  }

  /** What is about an organisation stays if any of its attributes does. */
  keepOnly({ attributeIds, dids }: { attributeIds: Set<string>; dids: Set<string> }): void {
    this.sql(
      `DELETE FROM finding WHERE did NOT IN (SELECT value FROM json_each(?))
       OR (attribute_id NOT NULL AND attribute_id NOT IN (SELECT value FROM json_each(?)))`,
    ).run(JSON.stringify([...dids]), JSON.stringify([...attributeIds]));
  }

  find(id: string): StoredFinding | undefined {
    const row = this.sql<Row>(`${SELECT} WHERE id = ?`).get(id);
    return row && parse(row);
  }

  takeKeyMarks(): Uint8Array {
    return Buffer.concat(this.column<Buffer>('DELETE FROM key_marks RETURNING marks').all());
  }

  limitPeriod(first: number, last: number): void {
    this.sql('INSERT INTO period VALUES (?, ?)').run(first, last);
  }

  holdsAt(second: number): boolean {
    const sql = 'SELECT count(*) FROM period HAVING max(first) <= @second AND min(last) >= @second';
    return this.sql(sql).get({ second }) !== undefined;
  }

  countByRule(filter: FindingFilter = {}): Partial<Record<AuditRule, number>> {
    const { where, parameters } = conditionOf(filter);
    const rows = this.sql<{ rule: AuditRule; count: number }>(
      `SELECT rule, count(*) AS count FROM finding ${where} GROUP BY gravity, rule`,
    ).all(parameters);
    return Object.fromEntries(rows.map(({ rule, count }) => [rule, count]));
  }

  /** Gravest first. */
  page(filter: FindingFilter, offset: number, limit: number): Page<StoredFinding> {
    const { where, parameters } = conditionOf(filter);
    return {
      items: this.sql<Row>(`${SELECT} ${where} ${ORDER} LIMIT @limit OFFSET @offset`)
        .all({ ...parameters, offset, limit })
        .map(parse),
      total: this.column<number>(`SELECT count(*) FROM finding ${where}`).get(parameters) ?? 0,
    };
  }

  *all(filter: FindingFilter = {}): Generator<StoredFinding> {
    const { where, parameters } = conditionOf(filter);
    for (const row of this.sql<Row>(`${SELECT} ${where} ${ORDER}`).iterate(parameters)) yield parse(row);
  }

  close(): void {
    this.database.close();
  }
}
