import { AsyncLocalStorage } from 'node:async_hooks';
import os from 'node:os';
import { service } from '@app/workspace/context';
import { workspaceStore } from '@app/workspace/workspace-database';
import type { JournalEntry } from '@shared/api/jobs';
import { orNothing } from '@shared/errors/index';
import type { Actor } from '@shared/review';
import { JournalStore, journalTables, type JournalHead } from '@store/journal-store';
import { sha256 } from '@trust/sha256';

export const FIRST_PREVIOUS = '0'.repeat(64);

export type Signature = Pick<JournalEntry, 'kind' | 'keyId' | 'what' | 'why' | 'digest'> & { signer: Actor };

/** The job that the running code works for, so that every signature made inside it is tied to it. */
export const currentJob = new AsyncLocalStorage<string>();

export const journalStore = workspaceStore(journalTables, (database) => new JournalStore(database));

export function entryHash(entry: Omit<JournalEntry, 'hash'>): string {
  const { sequence, at, kind, signer, signerName, keyId, operator, what, why, digest, jobId, previous } = entry;
  const fields = [sequence, at, kind, signer, signerName, keyId, operator, what, why, digest, jobId, previous];
  return sha256(JSON.stringify(fields));
}

function operatorName(): string {
  // A container's user may have no name.
  return orNothing(() => os.userInfo().username) ?? `uid ${process.getuid?.() ?? 'unknown'}`;
}

// SQLite would store half a surrogate pair as other characters than those that were hashed.
const storable = (text: string): string => text.replace(/\p{Cs}/gu, '\uFFFD');

export const journal = service((context) => {
  const store = journalStore(context);
  const operator = operatorName();
  return {
    /** Call it before the signature leaves the process: if this throws, the signature must not be used. */
    record: ({ kind, signer, keyId, what, why, digest }: Signature): JournalEntry =>
      store.append((sequence, previous = FIRST_PREVIOUS) => {
        const entry = {
          sequence,
          at: context.now().toISOString(),
          kind,
          signer: signer.did,
          signerName: storable(signer.name),
          keyId: storable(keyId),
          operator,
          what: storable(what),
          why: storable(why),
          digest,
          jobId: currentJob.getStore() ?? '',
          previous,
        };
        return { ...entry, hash: entryHash(entry) };
      }),
    head: (): JournalHead | undefined => store.head(),
  };
});
