import { randomInt } from 'node:crypto';
import type { CredentialState } from '@shared/credentials';
import { STATUS_LIST_LENGTH, type StatusPurpose } from '@trust/status/bitstring';
import { Store } from './database';

/** Half of a list stays free, so that a random index is found at once and the last ones cannot be foretold. */
export const LIST_CAPACITY = STATUS_LIST_LENGTH / 2;

export interface StoredList {
  id: string;
  issuer: string;
  prefix: string;
  proxyId: string | null;
  used: number;
  revision: number;
  signedRevision: number;
  /** Verifiers were last seen to get every change up to this one. 0 if they were never seen to get the list. */
  publishedRevision: number;
  keyId: string | null;
  signedAt: string | null;
  checkedAt: string | null;
  problem: string | null;
  /** It comes from a backup, and has not been compared with the published list since. */
  restored: 0 | 1;
  /** It came from a backup, so credentials that the register lacks may hold any index. It takes no new ones. */
  closed: 0 | 1;
}

/** The set bits of a revocation list and of its suspension list. */
export type Positions = Record<StatusPurpose, number[]>;

export interface Slot {
  listId: string;
  position: number;
}

export interface SignedList {
  revision: number;
  signedAt: string;
  tokens: Record<StatusPurpose, string>;
}

const SELECT_LIST = `SELECT id, issuer, prefix, proxy_id AS proxyId, used, revision, signed_revision AS signedRevision,
  published_revision AS publishedRevision, key_id AS keyId, signed_at AS signedAt, checked_at AS checkedAt, problem,
  restored, closed FROM status_list`;

export class StatusListStore extends Store {
  find(id: string): StoredList | undefined {
    return this.sql<StoredList>(`${SELECT_LIST} WHERE id = ?`).get(id);
  }

  /** Oldest first. */
  list(issuer?: string): StoredList[] {
    return this.sql<StoredList>(`${SELECT_LIST} WHERE issuer = coalesce(?, issuer) ORDER BY rowid`).all(issuer ?? null);
  }

  /** A list that is there already stays as it is. */
  add({ id, issuer, prefix, proxyId }: Pick<StoredList, 'id' | 'issuer' | 'prefix' | 'proxyId'>): void {
    const sql = 'INSERT INTO status_list (id, issuer, prefix, proxy_id) VALUES (?, ?, ?, ?) ON CONFLICT DO NOTHING';
    this.sql(sql).run(id, issuer, prefix, proxyId);
  }

  /** Credentials name the proxy, so a list that any of them uses keeps the one it has. */
  bind(id: string, proxyId: string, prefix?: string): void {
    this.sql(
      `UPDATE status_list SET proxy_id = @proxyId, prefix = coalesce(@prefix, prefix), revision = revision + 1
         WHERE id = @id AND used = 0 AND proxy_id IS NOT @proxyId`,
    ).run({ id, proxyId, prefix: prefix ?? null });
  }

  /** False if a proxy leads to it, or a credential may name it, here or in the workspace that was backed up. */
  removeUnused(id: string): boolean {
    const remove = this.sql(
      `DELETE FROM status_list WHERE id = @id AND proxy_id IS NULL AND NOT closed
         AND NOT EXISTS (SELECT 1 FROM status_slot WHERE list_id = @id)`,
    );
    return remove.run({ id }).changes > 0;
  }

  moveLists(issuer: string, proxyId: string, prefix: string): void {
    this.sql('UPDATE status_list SET prefix = ? WHERE issuer = ? AND proxy_id = ?').run(prefix, issuer, proxyId);
  }

  /** Gives each credential a random free index, or the one that it was given before. */
  assign(listId: string, credentialIds: readonly string[]): Map<string, Slot> {
    const find = this.sql<Slot>('SELECT list_id AS listId, position FROM status_slot WHERE credential_id = ?');
    const insert = this.sql(
      'INSERT INTO status_slot (list_id, position, credential_id) VALUES (?, ?, ?) ON CONFLICT DO NOTHING',
    );
    const count = this.sql('UPDATE status_list SET used = used + 1 WHERE id = ? AND used < ?');
    const take = (credentialId: string): Slot => {
      if (count.run(listId, STATUS_LIST_LENGTH).changes === 0) throw new RangeError(`The list ${listId} is full.`);
      for (;;) {
        const position = randomInt(STATUS_LIST_LENGTH);
        if (insert.run(listId, position, credentialId).changes > 0) return { listId, position };
      }
    };
    return this.atomically(() => new Map(credentialIds.map((id) => [id, find.get(id) ?? take(id)])));
  }

  /** Those whose credential's id begins with this text. */
  slotsStartingWith(start: string): (Slot & { state: CredentialState })[] {
    return this.sql<Slot & { state: CredentialState }>(
      'SELECT list_id AS listId, position, state FROM status_slot WHERE credential_id >= ? AND credential_id < ?',
    ).all(start, `${start}~`);
  }

  /** Of the ids that begin with this text, those whose suspension has been signed here, or was taken over for `reason`. */
  settledSuspensions(listId: string, start: string, reason: string): { id: string; position: number }[] {
    return this.sql<{ id: string; position: number }>(
      `SELECT coalesce(credential_id, '') AS id, position FROM status_slot
       WHERE list_id = @listId AND state = 'suspended' AND id >= @start AND id < @start || '~'
         AND (reason = @reason OR revision <= (SELECT signed_revision FROM status_list WHERE id = @listId))`,
    ).all({ listId, start, reason });
  }

  /** Records the index that a credential was given elsewhere. False if another credential has it here. */
  claim({ listId, position }: Slot, credentialId: string): boolean {
    const upsert = this.sql(
      `INSERT INTO status_slot (list_id, position, credential_id) VALUES (@listId, @position, @credentialId)
       ON CONFLICT (list_id, position) DO UPDATE SET credential_id = @credentialId
       WHERE coalesce(credential_id, @credentialId) = @credentialId`,
    );
    return this.atomically(() => {
      if (upsert.run({ listId, position, credentialId }).changes === 0) return false;
      this.sql('UPDATE status_list SET used = used + 1 WHERE id = ?').run(listId);
      return true;
    });
  }

  /** Nothing leaves `revoked`, and revoking clears no bit. */
  setState(listId: string, credentialIds: readonly string[], state: CredentialState, at: string, reason: string): void {
    this.#change(listId, (revision) =>
      this.sql(
        `UPDATE status_slot SET state = @state, revision = @revision, changed_at = @at, reason = @reason,
             stays_suspended = (state = 'suspended' AND @state = 'revoked')
           WHERE credential_id IN (SELECT value FROM json_each(@ids)) AND list_id = @listId
             AND state NOT IN ('revoked', @state)`,
      ).run({ state, revision, at, reason, listId, ids: JSON.stringify(credentialIds) }),
    );
  }

  /**
   * Takes over what another copy of the list has and this record lacks, as after restoring an older backup. Its
   * suspensions undo a resumption that was made here only if the copy `isNewer` than ours, and never one that is still
   * to be signed. One that was itself taken over for `reason` always gives way.
   */
  adopt(listId: string, { revocation, suspension }: Positions, isNewer: boolean, at: string, reason: string): void {
    const upsert = this.sql(
      `INSERT INTO status_slot (list_id, position, state, revision, changed_at, reason)
       SELECT @listId, value, @state, @revision, @at, @reason FROM json_each(@positions) WHERE true
       ON CONFLICT (list_id, position) DO UPDATE
       SET state = @state, revision = @revision, changed_at = @at, reason = @reason,
         stays_suspended = (state = 'suspended')
       WHERE state NOT IN ('revoked', @state) AND (@state = 'revoked' OR revision = 0 OR reason = @reason
         OR (@isNewer AND revision <= (SELECT signed_revision FROM status_list WHERE id = @listId)))`,
    );
    const keepSuspended = this.sql(
      `UPDATE status_slot SET stays_suspended = 1 WHERE list_id = ? AND state = 'revoked' AND NOT stays_suspended
         AND position IN (SELECT value FROM json_each(?))`,
    );
    this.#change(listId, (revision) => {
      const change = { listId, revision, at, reason, isNewer: Number(isNewer) };
      const take = (state: CredentialState, positions: number[]): number =>
        upsert.run({ ...change, state, positions: JSON.stringify(positions) }).changes;
      const taken = take('suspended', suspension) + take('revoked', revocation);
      return { changes: taken + keepSuspended.run(listId, JSON.stringify(suspension)).changes };
    });
  }

  markRestored(): void {
    this.sql('UPDATE status_list SET restored = 1, closed = 1').run();
  }

  markCaughtUp(id: string): void {
    this.sql('UPDATE status_list SET restored = 0 WHERE id = ? AND restored').run(id);
  }

  /** The published copy is gone for good, so this record is all that there is. */
  forgetPublished(id: string): void {
    this.sql('UPDATE status_list SET restored = 0, published_revision = 0 WHERE id = ?').run(id);
  }

  /** Makes what was signed out of date, though no state changed: its key or its proxy has. */
  outdate(id: string): void {
    this.sql('UPDATE status_list SET revision = revision + 1 WHERE id = ?').run(id);
  }

  /** The set bits of both lists, as of one revision. */
  contents(id: string): { revision: number } & Positions {
    const positions = (condition: string): number[] =>
      this.column<number>(
        `SELECT position FROM status_slot WHERE list_id = ? AND state <> 'active' AND (${condition})`,
      ).all(id);
    return this.database.transaction(() => ({
      revision: this.find(id)?.revision ?? 0,
      revocation: positions("state = 'revoked'"),
      suspension: positions("state = 'suspended' OR stays_suspended"),
    }))();
  }

  /** The revision that made the earliest change among these positions. */
  firstChange(id: string, positions: readonly number[]): number | undefined {
    const first = this.column<number | null>(
      `SELECT min(revision) FROM status_slot
       WHERE list_id = ? AND revision > 0 AND position IN (SELECT value FROM json_each(?))`,
    );
    return first.get(id, JSON.stringify(positions)) ?? undefined;
  }

  /** A slower process cannot put an older list in place of a newer one. */
  saveSigned(id: string, { revision, signedAt, tokens }: SignedList, keyId: string): void {
    this.sql(
      `UPDATE status_list SET signed_revision = @revision, revocation_token = @revocation,
           suspension_token = @suspension, key_id = @keyId, signed_at = @signedAt
         WHERE id = @id AND signed_revision <= @revision`,
    ).run({ id, revision, ...tokens, keyId, signedAt });
  }

  signed(id: string): SignedList | undefined {
    const row = this.sql<Omit<SignedList, 'tokens'> & Record<StatusPurpose, string>>(
      `SELECT signed_revision AS revision, signed_at AS signedAt, revocation_token AS revocation,
           suspension_token AS suspension
         FROM status_list WHERE id = ? AND signed_revision > 0`,
    ).get(id);
    if (!row) return undefined;
    const { revision, signedAt, ...tokens } = row;
    return { revision, signedAt, tokens };
  }

  /** `revision` goes down when the host has gone back to an older version. */
  saveCheck(id: string, at: string, revision: number, problem: string | null): void {
    const sql = 'UPDATE status_list SET checked_at = ?, problem = ?, published_revision = ? WHERE id = ?';
    this.sql(sql).run(at, problem, revision, id);
  }

  #change(listId: string, write: (revision: number) => { changes: number }): void {
    this.atomically(() => {
      const revision = (this.find(listId)?.revision ?? 0) + 1;
      if (write(revision).changes === 0) return;
      this.sql('UPDATE status_list SET revision = ? WHERE id = ?').run(revision, listId);
    });
  }
}
