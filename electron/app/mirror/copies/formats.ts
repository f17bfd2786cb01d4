import { z } from 'zod';
import { ownFormat } from './own-format';

/** A timestamp's data. The ledger names only an address, so `by` says in which DID document to look for it. */
export const timestampData = ownFormat(
  'timestamp',
  z.object({
    by: z.string().max(100),
    note: z.string().optional(),
    anchor: z.enum(['snapshot', 'report', 'journal']).optional(),
    /** In a slot: the head that is anchored, and the hash of its journal's first entry. */
    head: z.object({ sequence: z.int().min(1), hash: z.string(), first: z.string() }).optional(),
  }),
);

/** A version's info. Without `id`, a new record would lose it if anyone had stored the same bytes before. */
export const versionInfo = ownFormat(
  'version',
  z.object({ id: z.string(), title: z.string().optional(), note: z.string().optional() }),
);
