import type { Component } from './database';

export const credentialTables: Component = {
  name: 'credentials',
  migrations: [
    {
      version: 1,
      // Each change of a state raises the list's revision, so that what is signed and published can only move forward.
      sql: `CREATE TABLE status_list (
        id                 TEXT PRIMARY KEY,
        issuer             TEXT NOT NULL,
        prefix             TEXT NOT NULL,
        proxy_id           TEXT,
        used               INTEGER NOT NULL DEFAULT 0,
        revision           INTEGER NOT NULL DEFAULT 1,
        signed_revision    INTEGER NOT NULL DEFAULT 0,
        published_revision INTEGER NOT NULL DEFAULT 0,
        revocation_token   TEXT,
        suspension_token   TEXT,
        key_id             TEXT,
        signed_at          TEXT,
        checked_at         TEXT,
        problem            TEXT
      ) STRICT;
      CREATE TABLE status_slot (
        list_id       TEXT NOT NULL REFERENCES status_list (id),
        position      INTEGER NOT NULL,
        credential_id TEXT UNIQUE,
        state         TEXT NOT NULL DEFAULT 'active' CHECK (state IN ('active', 'suspended', 'revoked')),
        revision      INTEGER NOT NULL DEFAULT 0,
        changed_at    TEXT,
        reason        TEXT,
        PRIMARY KEY (list_id, position)
      ) STRICT, WITHOUT ROWID;
      CREATE INDEX status_slot_set ON status_slot (list_id, state) WHERE state <> 'active';
      CREATE TABLE issued_credential (
        sequence     INTEGER PRIMARY KEY,
        id           TEXT NOT NULL UNIQUE,
        batch        TEXT NOT NULL,
        issuer       TEXT NOT NULL,
        subject      TEXT NOT NULL,
        subject_name TEXT,
        types        TEXT NOT NULL,
        attribute_id TEXT NOT NULL,
        issued_at    TEXT NOT NULL,
        expires_at   TEXT,
        suspendable  INTEGER NOT NULL,
        search_text  TEXT NOT NULL,
        token        TEXT NOT NULL
      ) STRICT;
      CREATE INDEX issued_credential_batch ON issued_credential (batch);
      CREATE INDEX issued_credential_subject ON issued_credential (subject, issuer);
      CREATE INDEX issued_credential_attribute ON issued_credential (attribute_id)`,
    },
    {
      version: 2,
      // A reader with an old revocation list and a new suspension list must not find both bits clear.
      sql: `ALTER TABLE status_slot ADD COLUMN stays_suspended INTEGER NOT NULL DEFAULT 0`,
    },
    {
      version: 3,
      sql: `ALTER TABLE status_list ADD COLUMN restored INTEGER NOT NULL DEFAULT 0`,
    },
    {
      version: 4,
      sql: `ALTER TABLE status_list ADD COLUMN closed INTEGER NOT NULL DEFAULT 0`,
    },
  ],
};
