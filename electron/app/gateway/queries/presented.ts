import type { JsonObject } from '@trust/records';

/** A credential that has been verified, as queries and tokens see it. */
export interface Presented {
  family: 'jwt' | 'ldp' | 'sd-jwt';
  /** An SD-JWT has one: its `vct`. */
  types: string[];
  alg?: string;
  /** The JWT's claims with disclosures in place, or the JSON-LD document. */
  payload: JsonObject;
  /** In the shape of a W3C credential, whatever its format. */
  document: JsonObject;
  /** The DCQL query that the wallet gave it for. */
  queryId?: string;
}

/** Says what is missing, or nothing if the credentials answer the query. */
export type Matcher = (credentials: readonly Presented[]) => Promise<string | undefined> | string | undefined;
