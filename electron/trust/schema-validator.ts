import { boundedCache, type Cache } from './cache';
import type { Worded, Words } from './words';

/** Its message is such as "must be at most 8", and never quotes the value. */
export interface SchemaFault extends Worded {
  /** A dot path from the credential's root, such as `credentialSubject.eqfLevel`. */
  path: string;

  /** More claims could mend it. */
  isLack: boolean;
}

/** Gives the first fault, if any. Throws `SCHEMA_UNUSABLE` when the work passes its limit. */
export type Validator = (document: unknown) => SchemaFault | undefined;

export type Compiled = { state: 'ready'; validate: Validator } | { state: 'unusable'; reason: Words };

export type PreparedSchema = { text: string; references: string[]; digest: string };

export interface CompiledSchemas {
  prepared: WeakMap<object, PreparedSchema>;
  /** By the digest of their content, so that an entry is never out of date. */
  validators: Cache<Promise<Compiled>>;
}

export const createCompiledSchemas = (): CompiledSchemas => ({
  prepared: new WeakMap(),
  validators: boundedCache({ entries: 256 }),
});
