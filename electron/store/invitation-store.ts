import type { Invitation, InvitedTerms } from '@shared/chain';
import type { Card } from '@shared/identity';
import { Store, type Component } from './database';

export const invitationTables: Component = {
  name: 'invitations',
  migrations: [
    {
      version: 1,
      sql: `CREATE TABLE invitation (
        position  INTEGER PRIMARY KEY,
        id        TEXT NOT NULL UNIQUE,
        inviter   TEXT NOT NULL,
        invitee   TEXT NOT NULL,
        terms     TEXT NOT NULL, -- JSON; never changes
        enclosure TEXT NOT NULL, -- always encrypted: to the invitee's card, or else to the inviter's
        stage     TEXT NOT NULL CHECK (stage IN ('invited', 'registered', 'accepted', 'withdrawn', 'lapsed')),
        key_check TEXT CHECK (key_check IN ('unconfirmed', 'confirmed', 'mismatch')),
        checked   TEXT
      ) STRICT;
      CREATE INDEX invitation_by_invitee ON invitation (invitee);
      CREATE INDEX invitation_by_inviter ON invitation (inviter, stage);
      CREATE TABLE chain_draft (form TEXT PRIMARY KEY, fields TEXT NOT NULL) STRICT;
      CREATE TABLE demo_chain (finished TEXT NOT NULL) STRICT`,
    },
    { version: 2, sql: 'ALTER TABLE invitation ADD COLUMN key_id TEXT' },
  ],
};

export type InvitationTerms = InvitedTerms & { name?: string; card?: Card };
export type InvitationProgress = Pick<Invitation, 'stage' | 'keyCheck' | 'checked'>;

export interface StoredInvitation extends InvitationTerms, InvitationProgress {
  id: string;
  inviter: string;
  invitee: string;
  /** The inviter's key that signed it. The first release did not note it. */
  keyId?: string;
}

type Row = Pick<StoredInvitation, 'id' | 'inviter' | 'invitee' | 'stage'> & {
  terms: string;
  key_check: Invitation['keyCheck'] | null;
  checked: string | null;
  key_id: string | null;
};

const SELECT = 'SELECT id, inviter, invitee, terms, stage, key_check, checked, key_id FROM invitation';
const MATCHING = 'WHERE (:inviter IS NULL OR inviter = :inviter)';
const NEWEST_FIRST = "ORDER BY terms ->> 'created' DESC, position DESC";
const NEEDS_ATTENTION =
  "(stage IN ('invited', 'registered') OR (stage = 'accepted' AND key_check IS NOT 'confirmed' AND key_check IS NOT NULL))";

function fromRow({ terms, key_check, checked, key_id, ...row }: Row): StoredInvitation {
  return {
    ...(JSON.parse(terms) as InvitationTerms),
    ...row,
    keyCheck: key_check ?? undefined,
    checked: checked ?? undefined,
    keyId: key_id ?? undefined,
  };
}

export class InvitationStore extends Store {
  /** A step that is run again after a crash keeps the first. */
  add(invitation: StoredInvitation, enclosure: string): void {
    const { id, inviter, invitee, stage, keyId, keyCheck: _, checked: __, ...terms } = invitation;
    this.sql(
      `INSERT INTO invitation (id, inviter, invitee, terms, enclosure, stage, key_id) VALUES (?, ?, ?, ?, ?, ?, ?)
         ON CONFLICT (id) DO NOTHING`,
    ).run(id, inviter, invitee, JSON.stringify(terms), enclosure, stage, keyId ?? null);
  }

  replaceEnclosure(id: string, enclosure: string, keyId: string): void {
    this.sql('UPDATE invitation SET enclosure = ?, key_id = ? WHERE id = ?').run(enclosure, keyId, id);
  }

  /** Those that were waiting when they were last looked at. Oldest first. */
  openFrom(inviter: string): StoredInvitation[] {
    return this.#select("WHERE inviter = ? AND stage IN ('invited', 'registered') ORDER BY position", inviter);
  }

  find(id: string): StoredInvitation | undefined {
    return this.#select('WHERE id = ?', id)[0];
  }

  /** At most two, which is enough to tell whether the start is ambiguous. */
  startingWith(start: string): StoredInvitation[] {
    return this.#select("WHERE id >= :start AND id < :start || '~' LIMIT 2", { start });
  }

  enclosureOf(id: string): string | undefined {
    return this.column<string>('SELECT enclosure FROM invitation WHERE id = ?').get(id);
  }

  /** Newest first. */
  madeFor(invitee: string): StoredInvitation[] {
    return this.#select(`WHERE invitee = ? ${NEWEST_FIRST}`, invitee);
  }

  lastNameOf(invitee: string): string | undefined {
    const named = "SELECT terms ->> 'name' AS name FROM invitation WHERE invitee = ? AND name NOT NULL";
    return this.column<string>(`${named} ${NEWEST_FIRST}`).get(invitee);
  }

  /** Each name under which someone was invited. */
  names(): { did: string; name: string }[] {
    const sql = "SELECT DISTINCT invitee AS did, terms ->> 'name' AS name FROM invitation WHERE name NOT NULL";
    return this.sql<{ did: string; name: string }>(sql).all();
  }

  /** Those that wait for someone come first, then the newest. */
  page(inviter: string | undefined, offset: number, limit: number): { items: StoredInvitation[]; total: number } {
    const filter = { inviter: inviter ?? null };
    const order = `ORDER BY ${NEEDS_ATTENTION} DESC, position DESC LIMIT :limit OFFSET :offset`;
    const total = this.column<number>(`SELECT count(*) FROM invitation ${MATCHING}`).get(filter) ?? 0;
    return { items: this.#select(`${MATCHING} ${order}`, { ...filter, offset, limit }), total };
  }

  advance(updates: readonly ({ id: string } & InvitationProgress)[]): void {
    // What we decided meanwhile, perhaps in another process, outranks what was read from the registry before it.
    const update = this.sql(
      `UPDATE invitation SET
         stage = iif(stage = 'withdrawn', stage, ?),
         key_check = iif(key_check = 'confirmed', key_check, coalesce(?, key_check)),
         checked = coalesce(?, checked)
       WHERE id = ?`,
    );
    this.atomically(() => {
      for (const { id, stage, keyCheck, checked } of updates) update.run(stage, keyCheck ?? null, checked ?? null, id);
    });
  }

  draft(form: string): Record<string, string> {
    return this.documents<Record<string, string>>('SELECT fields FROM chain_draft WHERE form = ?', form)[0] ?? {};
  }

  saveDraft(form: string, fields: Record<string, string>): void {
    this.sql('INSERT OR REPLACE INTO chain_draft VALUES (?, ?)').run(form, JSON.stringify(fields));
  }

  isDemoFinished(): boolean {
    return this.sql('SELECT 1 FROM demo_chain').get() !== undefined;
  }

  finishDemo(at: string): void {
    this.sql('INSERT INTO demo_chain VALUES (?)').run(at);
  }

  #select(clause: string, parameters: unknown): StoredInvitation[] {
    return this.sql<Row>(`${SELECT} ${clause}`).all(parameters).map(fromRow);
  }
}
