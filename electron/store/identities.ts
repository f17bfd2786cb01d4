import type { Identity, IdentityKey, KeyState, KeyStorage, PublicKeyJwk } from '@shared/identity';
import { Store, type Component } from './database';

export const identityTables: Component = {
  name: 'identities',
  migrations: [
    {
      version: 1,
      // Public parts only: the private key is in the keyring, under its thumbprint.
      sql: `CREATE TABLE identity (
        did        TEXT PRIMARY KEY,
        name       TEXT NOT NULL,
        name_key   TEXT NOT NULL UNIQUE,
        method     TEXT NOT NULL CHECK (method IN ('ebsi', 'key')),
        origin     TEXT NOT NULL,
        created_at TEXT NOT NULL
      ) STRICT;
      CREATE TABLE identity_key (
        position     INTEGER PRIMARY KEY,
        did          TEXT NOT NULL REFERENCES identity (did),
        id           TEXT NOT NULL,
        thumbprint   TEXT NOT NULL,
        fingerprint  TEXT NOT NULL,
        role         TEXT NOT NULL CHECK (role IN ('control', 'signing', 'encryption')),
        algorithm    TEXT NOT NULL,
        public_jwk   TEXT NOT NULL,
        address      TEXT,
        state        TEXT NOT NULL CHECK (state IN ('pending', 'active', 'retired')),
        storage      TEXT NOT NULL CHECK (storage IN ('keychain', 'vault', 'unprotected')),
        created_at   TEXT NOT NULL,
        retired_at   TEXT,
        backed_up_at TEXT,
        UNIQUE (did, id)
      ) STRICT`,
    },
    {
      version: 2,
      // SQLite cannot change a CHECK in place.
      sql: `CREATE TABLE identity_key_2 (
        position     INTEGER PRIMARY KEY,
        did          TEXT NOT NULL REFERENCES identity (did),
        id           TEXT NOT NULL,
        thumbprint   TEXT NOT NULL,
        fingerprint  TEXT NOT NULL,
        role         TEXT NOT NULL CHECK (role IN ('control', 'signing', 'encryption')),
        algorithm    TEXT NOT NULL,
        public_jwk   TEXT NOT NULL,
        address      TEXT,
        state        TEXT NOT NULL CHECK (state IN ('pending', 'active', 'retired')),
        storage      TEXT NOT NULL CHECK (storage IN ('keychain', 'vault', 'unprotected', 'token')),
        created_at   TEXT NOT NULL,
        retired_at   TEXT,
        backed_up_at TEXT,
        token        TEXT CHECK ((token IS NOT NULL) = (storage = 'token')),
        UNIQUE (did, id)
      ) STRICT;
      INSERT INTO identity_key_2 SELECT *, NULL FROM identity_key;
      DROP TABLE identity_key;
      ALTER TABLE identity_key_2 RENAME TO identity_key`,
    },
  ],
};

type IdentityRow = Omit<Identity, 'keys'>;
type KeyRow = Omit<IdentityKey, 'publicJwk' | 'address' | 'retiredAt' | 'token'> & {
  token: string | null;
  publicJwk: string;
  address: string | null;
  retiredAt: string | null;
};

type BackupState = { keysAtRisk: number; keysOnTokens: number; lastBackupAt: string | null };

const SELECT_IDENTITY = 'SELECT name, did, method, origin, created_at AS createdAt FROM identity';
const SELECT_KEY = `SELECT id, thumbprint, fingerprint, role, algorithm, public_jwk AS publicJwk, address, state, storage,
  token, created_at AS createdAt, retired_at AS retiredAt FROM identity_key`;

// SQLite's NOCASE knows only ASCII.
const nameKey = (name: string): string => name.normalize('NFKC').toLowerCase();

export class IdentityStore extends Store {
  find(nameOrDid: string): Identity | undefined {
    const sql = `${SELECT_IDENTITY} WHERE did = ? OR name_key = ?`;
    const row = this.sql<IdentityRow>(sql).get(nameOrDid, nameKey(nameOrDid));
    return row && this.#withKeys(row);
  }

  list(): Identity[] {
    const rows = this.sql<IdentityRow>(`${SELECT_IDENTITY} ORDER BY name_key`).all();
    return rows.map((row) => this.#withKeys(row));
  }

  /** Says whether it was added: not if its name or its DID is taken. */
  insert({ did, name, method, origin, createdAt, keys }: Identity): boolean {
    return this.atomically(() => {
      const insert = this.sql('INSERT INTO identity VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING');
      const { changes } = insert.run(did, name, nameKey(name), method, origin, createdAt);
      if (changes > 0) this.insertKeys(did, keys);
      return changes > 0;
    });
  }

  /** Says whether it was renamed: not if the name is taken. */
  rename(did: string, name: string): boolean {
    const update = this.sql('UPDATE OR IGNORE identity SET name = ?, name_key = ? WHERE did = ?');
    return update.run(name, nameKey(name), did).changes > 0;
  }

  insertKeys(did: string, keys: readonly IdentityKey[]): void {
    const insert = this.sql(
      `INSERT INTO identity_key
         (did, id, thumbprint, fingerprint, role, algorithm, public_jwk, address, state, storage, token, created_at)
       VALUES (@did, @id, @thumbprint, @fingerprint, @role, @algorithm, @publicJwk, @address, @state, @storage,
         @token, @createdAt)`,
    );
    this.database.transaction(() => {
      for (const key of keys) {
        const { address = null, token = null } = key;
        insert.run({ ...key, did, publicJwk: JSON.stringify(key.publicJwk), address, token });
      }
    })();
  }

  setKeyState(did: string, id: string, state: KeyState, at: string): void {
    const sql = 'UPDATE identity_key SET state = ?, retired_at = ? WHERE did = ? AND id = ? AND state <> ?';
    this.sql(sql).run(state, state === 'retired' ? at : null, did, id, state);
  }

  setStorage(thumbprint: string, storage: KeyStorage, token?: string): void {
    const sql = 'UPDATE identity_key SET storage = ?, token = ? WHERE thumbprint = ?';
    this.sql(sql).run(storage, token ?? null, thumbprint);
  }

  markBackedUp(thumbprints: readonly string[], at: string): void {
    const sql = 'UPDATE identity_key SET backed_up_at = ? WHERE thumbprint IN (SELECT value FROM json_each(?))';
    this.sql(sql).run(at, JSON.stringify(thumbprints));
  }

  backupState(): BackupState {
    return this.sql(
      `SELECT count(*) FILTER (WHERE backed_up_at IS NULL AND origin <> 'demo' AND token IS NULL) AS keysAtRisk,
                count(*) FILTER (WHERE token IS NOT NULL AND state <> 'retired') AS keysOnTokens,
                max(backed_up_at) AS lastBackupAt
         FROM identity_key JOIN identity USING (did)`,
    ).get() as BackupState;
  }

  #withKeys(row: IdentityRow): Identity {
    const stored = this.sql<KeyRow>(`${SELECT_KEY} WHERE did = ? ORDER BY position`).all(row.did);
    const keys = stored.map(({ publicJwk, address, retiredAt, token, ...key }) => ({
      ...key,
      publicJwk: JSON.parse(publicJwk) as PublicKeyJwk,
      ...(address ? { address } : {}),
      ...(token ? { token } : {}),
      ...(retiredAt ? { retiredAt } : {}),
    }));
    return { ...row, keys };
  }
}
