import type { AuditFinding } from '@shared/audit';
import type { Page, Paging } from '@shared/registry';
import { Store, type Component } from './database';

export const alertTables: Component = {
  name: 'alerts',
  migrations: [
    {
      version: 1,
      sql: 'CREATE TABLE alert (watcher TEXT NOT NULL, key TEXT NOT NULL, finding TEXT NOT NULL, read INTEGER NOT NULL DEFAULT 0, UNIQUE (watcher, key)) STRICT',
    },
  ],
};

/** A script and a console each hear of a finding, whichever saw it first. */
export type Watcher = 'console' | 'command';

const UNREAD = "FROM alert WHERE watcher = 'console' AND NOT read";

const findingKey = ({ rule, did, attributeId, evidence }: AuditFinding): string =>
  `${rule} ${did} ${attributeId}${rule === 'unapproved-write' ? ` ${evidence.change}` : ''}`;

/** The critical findings that stood at the last audit of the present, and whether the user has seen each. */
export class AlertStore extends Store {
  /** Gives those that are new. One that was mended is forgotten, and so alerts again if it comes back. */
  replace(watcher: Watcher, findings: readonly AuditFinding[]): AuditFinding[] {
    const insert = this.sql('INSERT OR IGNORE INTO alert (watcher, key, finding) VALUES (?, ?, ?)');
    return this.atomically(() => {
      const keys = JSON.stringify(findings.map(findingKey));
      const sql = 'DELETE FROM alert WHERE watcher = ? AND key NOT IN (SELECT value FROM json_each(?))';
      this.sql(sql).run(watcher, keys);
      return findings.filter(
        (finding) => insert.run(watcher, findingKey(finding), JSON.stringify(finding)).changes > 0,
      );
    });
  }

  unread({ offset, limit }: Paging): Page<AuditFinding> {
    const page = `SELECT finding ${UNREAD} ORDER BY rowid DESC LIMIT ? OFFSET ?`;
    const total = this.column<number>(`SELECT count(*) ${UNREAD}`).get() ?? 0;
    return { items: this.documents(page, limit, offset), total };
  }

  acknowledge(): void {
    this.database.exec('UPDATE alert SET read = 1 WHERE NOT read');
  }
}
