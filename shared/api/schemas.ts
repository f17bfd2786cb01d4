import { z } from 'zod';
import type { FormField } from '../credentials';
import type { Json, Review } from '../review';
import { IdentityName } from './identities';
import { FileHandle, NoInput, operation } from './operation';

export const MAX_SCHEMA_BYTES = 256 * 1024;

export interface SchemaSummary {
  /** `0x` and 64 hex digits. */
  id: string;
  /** The same in the `z…` form that credentials use. */
  multibaseId: string;
  title?: string;
  description?: string;
}

export interface SchemaDetail extends SchemaSummary {
  url: string;
  schema: Json;
  /** The claims that it describes under `credentialSubject`. */
  fields: FormField[];
  file: FileHandle;
}

export const schemasApi = {
  /** With `offline`, the registry did not answer and these are the mirror's. */
  'schemas.list': operation('read', NoInput).returns<{ items: SchemaSummary[]; offline: boolean }>(),
  'schemas.get': operation('read', { id: z.string().max(2048) }).returns<SchemaDetail>(),
  /** A schema that differs from a registered one only in annotations becomes its next revision. No review: it is there. */
  'schemas.register': operation('read', {
    as: IdentityName,
    source: z.union([z.string().max(MAX_SCHEMA_BYTES), FileHandle]),
  }).returns<SchemaSummary & { review?: Review }>(),
};
