import type { Component } from '../database';

// Times are milliseconds since 1970, and say when we saw something, until the ledger dates it.
const records = `
  CREATE TABLE record (
    id        INTEGER PRIMARY KEY,
    kind      TEXT NOT NULL,
    did       TEXT NOT NULL,
    item      TEXT NOT NULL,
    since     INTEGER NOT NULL, -- first seen
    last_seen INTEGER NOT NULL,
    until     INTEGER NOT NULL, -- when the next version was first seen
    present   INTEGER NOT NULL, -- lets counts be answered from the index
    value     TEXT              -- JSON; NULL where the registry said that there is no such thing
  ) STRICT;
  CREATE INDEX record_by_key ON record (kind, did, item, until, since, present);

  CREATE TABLE sync (
    id          INTEGER PRIMARY KEY,
    started_at  INTEGER NOT NULL,
    finished_at INTEGER,
    error       TEXT,
    last_record INTEGER NOT NULL DEFAULT 0 -- the newest record when it started
  ) STRICT;

  -- The last change that each watcher has told of.
  CREATE TABLE watcher (name TEXT PRIMARY KEY, record_id INTEGER NOT NULL) STRICT, WITHOUT ROWID;

  -- What the unfinished sync has done.
  CREATE TABLE sync_step (name TEXT PRIMARY KEY, at INTEGER NOT NULL, failed INTEGER NOT NULL) STRICT, WITHOUT ROWID;`;

// Everything here is computed from the records, so a snapshot carries none of it.
const indexes = `
  CREATE TABLE attribute (
    record_id     INTEGER PRIMARY KEY,
    did           TEXT NOT NULL,
    attribute_id  TEXT NOT NULL,
    since         INTEGER NOT NULL,
    until         INTEGER NOT NULL,
    filing        TEXT NOT NULL CHECK (filing IN ('filed', 'invited', 'revoked', 'unreadable')),
    role          TEXT,
    valid_from    INTEGER,
    valid_until   INTEGER,
    parent        TEXT NOT NULL, -- an attribute's id; the TAO's DID where nothing is cited; empty for a root
    other_parents TEXT,
    accredited_by TEXT,
    key_id        TEXT,
    issued_at     INTEGER,
    status_urls   TEXT,
    name          TEXT,
    types         TEXT NOT NULL
  ) STRICT;
  CREATE INDEX attribute_by_did ON attribute (did, attribute_id);
  CREATE INDEX attribute_by_parent ON attribute (parent, role, name, since, until);
  CREATE INDEX attribute_by_state ON attribute (filing, valid_until, valid_from, role, since, until);
  CREATE INDEX attribute_with_other_parents ON attribute (record_id) WHERE other_parents IS NOT NULL;

  -- Credentials may cite an attribute by the id of any of its revisions.
  CREATE TABLE revision (
    revision_id  TEXT NOT NULL,
    did          TEXT NOT NULL,
    attribute_id TEXT NOT NULL,
    since        INTEGER NOT NULL,
    PRIMARY KEY (revision_id, did)
  ) STRICT, WITHOUT ROWID;

  -- How many records of each kind are current.
  CREATE TABLE tally (kind TEXT PRIMARY KEY, count INTEGER NOT NULL) STRICT, WITHOUT ROWID;

  CREATE TABLE change (
    record_id   INTEGER PRIMARY KEY,
    previous_id INTEGER,
    did         TEXT NOT NULL,
    since       INTEGER NOT NULL,
    routine     INTEGER NOT NULL,
    ours        INTEGER NOT NULL DEFAULT 0,
    read        INTEGER NOT NULL DEFAULT 0
  ) STRICT;
  CREATE INDEX change_by_did ON change (did);

  CREATE VIRTUAL TABLE search USING fts5 (
    words, content = '', columnsize = 0, detail = none, prefix = '1 2', tokenize = 'ascii'
  );`;

// A query may hold an access token, so it is no part of a record, and no snapshot carries it.
const listPaths = `
  CREATE TABLE list_path (did TEXT NOT NULL, item TEXT NOT NULL, path TEXT NOT NULL, PRIMARY KEY (did, item))
  STRICT, WITHOUT ROWID`;

// The ledger deletes none of these. A failing node's 404 was once taken for a removal.
const falseRemovals = `
  DELETE FROM change WHERE EXISTS (
    SELECT 1 FROM record WHERE id = record_id AND kind IN ('did', 'attribute', 'schema') AND NOT present
  )`;

// Once the ledger dates a version, its `since` and `until` are the ledger's times, and `first_seen` keeps ours.
const ledgerEvents = `
  CREATE TABLE event (
    id       INTEGER PRIMARY KEY,
    block    INTEGER NOT NULL,
    position INTEGER NOT NULL,
    time     INTEGER NOT NULL,
    hash     TEXT NOT NULL, -- the transaction's
    sender   TEXT NOT NULL,
    kind     TEXT NOT NULL,
    did      TEXT NOT NULL,
    item     TEXT NOT NULL,
    name     TEXT NOT NULL,
    account  TEXT,          -- of the key that it gives to the DID
    args     TEXT NOT NULL,
    UNIQUE (block, position, name)
  ) STRICT;
  CREATE INDEX event_by_record ON event (did, kind, item);
  CREATE INDEX event_by_transaction ON event (hash);
  CREATE INDEX event_by_account ON event (account) WHERE account NOT NULL;

  CREATE TABLE ledger_cursor (id INTEGER PRIMARY KEY CHECK (id = 1), value TEXT NOT NULL) STRICT;

  -- What a sync must read again, from that time on.
  CREATE TABLE due (at INTEGER NOT NULL, kind TEXT NOT NULL, name TEXT NOT NULL, PRIMARY KEY (at, kind, name))
  STRICT, WITHOUT ROWID;

  ALTER TABLE record ADD COLUMN event_id INTEGER;
  ALTER TABLE record ADD COLUMN first_seen INTEGER;
  ALTER TABLE record ADD COLUMN is_replayed INTEGER NOT NULL DEFAULT 0; -- worked out from history, and never seen
  ALTER TABLE sync ADD COLUMN extent TEXT NOT NULL DEFAULT 'everything';`;

export const mirrorTables: Component = {
  name: 'mirror',
  migrations: [
    { version: 1, sql: records },
    { version: 2, sql: indexes },
    { version: 3, sql: listPaths },
    { version: 4, sql: falseRemovals },
    { version: 5, sql: ledgerEvents },
    { version: 6, sql: 'CREATE INDEX attribute_by_accreditor ON attribute (accredited_by)' },
  ],
};
