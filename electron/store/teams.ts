import type { Permit, Team } from '@shared/approvals';
import { Store, type Component } from './database';

export const teamTables: Component = {
  name: 'teams',
  migrations: [
    {
      version: 1,
      sql: `CREATE TABLE team (did TEXT PRIMARY KEY, team TEXT NOT NULL) STRICT;
      CREATE TABLE permit (did TEXT NOT NULL, permit TEXT NOT NULL, until TEXT NOT NULL, PRIMARY KEY (did, permit)) STRICT;
      CREATE TABLE proposal (
        digest  TEXT PRIMARY KEY,
        id      TEXT NOT NULL,
        network TEXT NOT NULL, -- the id of this workspace's profile
        body    TEXT NOT NULL, -- JSON; never changes
        own     TEXT,          -- JSON: the rest of the job, if the proposal was made here
        out     TEXT,          -- where the command that proposed it wanted its result
        ended   TEXT CHECK (ended IN ('executed', 'void'))
      ) STRICT;
      CREATE INDEX proposal_by_id ON proposal (id);
      CREATE TABLE vote (digest TEXT NOT NULL REFERENCES proposal, token TEXT NOT NULL, UNIQUE (digest, token)) STRICT`,
    },
  ],
};

export interface ProposalRow {
  digest: string;
  id: string;
  network: string;
  body: string;
  own: string | null;
  out: string | null;
  ended: 'executed' | 'void' | null;
}

/** Teams, their proposals and the votes on them, for every network of one data folder. */
export class TeamStore extends Store {
  teams(): Team[] {
    return this.documents('SELECT team FROM team ORDER BY rowid');
  }

  saveTeam(team: Team): void {
    const sql = 'INSERT INTO team VALUES (?, ?) ON CONFLICT DO UPDATE SET team = excluded.team';
    this.sql(sql).run(team.did, JSON.stringify(team));
  }

  grantPermit(did: string, permit: Permit, until: string): void {
    this.sql('INSERT OR REPLACE INTO permit VALUES (?, ?, ?)').run(did, permit, until);
  }

  usePermit(did: string, permit: Permit, now: string): boolean {
    const sql = 'DELETE FROM permit WHERE did = ? AND permit = ? AND until > ?';
    return this.sql(sql).run(did, permit, now).changes > 0;
  }

  /** Votes are only ever added, so an older copy of a file cannot take back a rejection. */
  keep(row: Omit<ProposalRow, 'out' | 'ended'>, votes: readonly string[]): void {
    this.atomically(() => {
      this.sql('INSERT OR IGNORE INTO proposal VALUES (:digest, :id, :network, :body, :own, NULL, NULL)').run(row);
      for (const token of votes) this.addVote(row.digest, token);
    });
  }

  addVote(digest: string, token: string): void {
    this.sql('INSERT OR IGNORE INTO vote VALUES (?, ?)').run(digest, token);
  }

  votes(digest: string): string[] {
    const sql = 'SELECT token FROM vote WHERE digest = ? ORDER BY rowid';
    return this.column<string>(sql).all(digest);
  }

  /** By the start of an id, or by a whole digest. Those that were made here come first. */
  find(key: string): ProposalRow[] {
    return this.#select("WHERE digest = :key OR (id >= :key AND id < :key || '~') ORDER BY own IS NULL", { key });
  }

  /** Newest first. */
  latest(network: string, limit: number): ProposalRow[] {
    return this.#select('WHERE network = :network ORDER BY rowid DESC LIMIT :limit', { network, limit });
  }

  setOut(digest: string, out: string): void {
    this.sql('UPDATE proposal SET out = ? WHERE digest = ?').run(out, digest);
  }

  markExecuted(digest: string): void {
    this.sql("UPDATE proposal SET ended = 'executed' WHERE digest = ? AND ended IS NULL").run(digest);
  }

  voidAll(): void {
    this.database.exec("UPDATE proposal SET ended = 'void' WHERE own IS NOT NULL; DELETE FROM permit");
  }

  #select(condition: string, parameters: object): ProposalRow[] {
    return this.sql<ProposalRow>(`SELECT * FROM proposal ${condition}`).all(parameters);
  }
}
