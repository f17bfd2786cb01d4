import type { Component } from './database';

export const outboxTables: Component = {
  name: 'outbox',
  migrations: [
    {
      version: 1,
      sql: `CREATE TABLE job (
        id         TEXT PRIMARY KEY,
        title      TEXT NOT NULL,
        summary    TEXT NOT NULL,
        reason     TEXT,
        signers    TEXT NOT NULL,
        result     TEXT,
        state      TEXT NOT NULL CHECK (state IN ('running', 'waiting', 'stopped', 'done', 'abandoned')),
        next       INTEGER NOT NULL,
        step_count INTEGER NOT NULL,
        error      TEXT,
        pin        TEXT,
        created_at TEXT NOT NULL,
        updated_at TEXT NOT NULL
      ) STRICT;
      CREATE INDEX job_by_state ON job (state);

      CREATE TABLE job_step (
        job_id     TEXT NOT NULL REFERENCES job (id),
        position   INTEGER NOT NULL,
        name       TEXT,
        plan       TEXT NOT NULL,
        stage      TEXT NOT NULL
          CHECK (stage IN ('planned', 'signed', 'sent', 'mined', 'visible', 'reverted', 'dropped', 'done')),
        sender     TEXT,
        nonce      INTEGER,
        hash       TEXT,
        signed     TEXT, -- stored before it is sent
        watched    INTEGER NOT NULL,
        receipt    TEXT,
        output     TEXT,
        updated_at TEXT NOT NULL,
        PRIMARY KEY (job_id, position)
      ) STRICT;
      CREATE INDEX job_step_by_name ON job_step (job_id, name) WHERE name IS NOT NULL;
      CREATE INDEX job_step_by_hash ON job_step (hash) WHERE hash IS NOT NULL;
      CREATE INDEX job_step_by_nonce ON job_step (sender, nonce) WHERE sender IS NOT NULL;
      CREATE INDEX job_step_watched ON job_step (watched) WHERE watched = 1;

      CREATE TABLE account (address TEXT PRIMARY KEY, mined_count INTEGER NOT NULL) STRICT;
      CREATE TABLE pin (name TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT`,
    },
    {
      version: 2,
      sql: `ALTER TABLE job ADD COLUMN gas_price TEXT; -- wei, as the user saw it
      ALTER TABLE job ADD COLUMN command TEXT; -- a digest, until that command has handed over the result
      UPDATE job SET command = 'demo-chain' WHERE reason = 'The sandbox''s demo chain';
      CREATE INDEX job_by_command ON job (command) WHERE command IS NOT NULL`,
    },
    {
      version: 3,
      // A step that is signed anew forgets the nonce that it spent before.
      sql: `CREATE TABLE mined_nonce (address TEXT NOT NULL, nonce INTEGER NOT NULL, PRIMARY KEY (address, nonce)) STRICT;
      INSERT OR IGNORE INTO mined_nonce SELECT sender, nonce FROM job_step WHERE receipt IS NOT NULL AND sender IS NOT NULL`,
    },
  ],
};
