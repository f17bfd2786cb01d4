import type { TrustPolicy } from '@shared/policy';
import { Store, type Component } from './database';

export const policyTables: Component = {
  name: 'policies',
  migrations: [
    {
      version: 1,
      sql: `CREATE TABLE trust_policy (
        name       TEXT PRIMARY KEY COLLATE NOCASE,
        policy     TEXT NOT NULL, -- JSON, with a version of its own
        updated_at TEXT NOT NULL
      ) STRICT`,
    },
  ],
};

export interface StoredPolicy {
  policy: TrustPolicy;
  updatedAt: string;
}

type Row = { policy: string; updatedAt: string };

const SELECT = 'SELECT policy, updated_at AS updatedAt FROM trust_policy';
const fromRow = ({ policy, updatedAt }: Row): StoredPolicy => ({ policy: JSON.parse(policy), updatedAt });

export class PolicyStore extends Store {
  all(): StoredPolicy[] {
    return this.sql<Row>(`${SELECT} ORDER BY name`).all().map(fromRow);
  }

  find(name: string): StoredPolicy | undefined {
    const row = this.sql<Row>(`${SELECT} WHERE name = ?`).get(name);
    return row && fromRow(row);
  }

  /** Gives false, and changes nothing, if another policy than the one it replaces has the name. */
  save({ policy, updatedAt }: StoredPolicy, replaces?: string): boolean {
    return this.atomically(() => {
      const holder = this.find(policy.name)?.policy.name;
      if (holder !== undefined && (replaces === undefined || holder !== this.find(replaces)?.policy.name)) return false;
      if (replaces !== undefined) this.remove(replaces);
      this.sql('INSERT INTO trust_policy VALUES (?, ?, ?)').run(policy.name, JSON.stringify(policy), updatedAt);
      return true;
    });
  }

  remove(name: string): boolean {
    return this.sql('DELETE FROM trust_policy WHERE name = ?').run(name).changes > 0;
  }
}
