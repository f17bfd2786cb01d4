import { z } from 'zod';
import { isObject, parseJson } from '@trust/json';

const VERSION = 1;

/** A JSON object that Trustdesk leaves on the ledger. Anyone can write one, so reading it proves nothing. */
export function ownFormat<Shape extends z.ZodObject>(name: string, shape: Shape) {
  const format = `trustdesk-${name}`;
  const readValue = (value: unknown): z.infer<Shape> | undefined =>
    isObject(value) && value.format === format && value.version === VERSION ? shape.safeParse(value).data : undefined;
  const text = (fields: z.infer<Shape>): string => JSON.stringify({ format, version: VERSION, ...fields });
  const readText = (written: string) => readValue(parseJson(written));
  return { text, readValue, readText };
}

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
