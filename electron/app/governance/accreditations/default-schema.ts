import type { ScopeEntry } from '@shared/chain';
import { TrustdeskError } from '@shared/errors/index';
import { multibaseSchemaId, SCHEMA_IDS } from '@trust/schemas/ids';
import { EUROPE } from '@trust/vocabulary';
import type { Judge } from './judge';

const SCHEMAS_OF_TYPES = new Map<string, string>([['Diploma', SCHEMA_IDS.diploma]]);

async function isRegistered({ evidence }: Judge, id: string): Promise<boolean> {
  const answer = await evidence.schema(id);
  if (answer.state === 'unavailable') throw new TrustdeskError('CHAIN_UNAVAILABLE', answer.reason);
  return answer.state === 'found';
}

export async function assertRegistered(judge: Judge, id: string): Promise<void> {
  if (await isRegistered(judge, id)) return;
  throw new TrustdeskError('GRANT_NOT_PERMITTED', `The Schemas Registry has no schema ${multibaseSchemaId(id)}.`, {
    remedy: 'Give an id from `trustdesk schema list`, or register the schema first.',
  });
}

/** The first of these that the network holds. */
async function firstRegistered(judge: Judge, ids: readonly (string | undefined)[]): Promise<string> {
  for (const id of ids) if (id && (await isRegistered(judge, id))) return id;
  throw new TrustdeskError('GRANT_NOT_PERMITTED', "This network does not hold EBSI's attestation schema.", {
    remedy: 'Register it with `trustdesk schema register`.',
  });
}

const attestationSchemas = ({ evidence }: Judge): string[] => [
  evidence.references.standardSchemas.attestation,
  SCHEMA_IDS.attestation2022,
];

/** For the credentials that carry a grant. Any of them is also an attestation. */
export function standardSchema(judge: Judge, kind: 'accreditation' | 'authorisation'): Promise<string> {
  return firstRegistered(judge, [judge.evidence.references.standardSchemas[kind], ...attestationSchemas(judge)]);
}

/** For a RootTAO that names none: the type's own schema where the network holds one, else that of any attestation. */
export function defaultSchema(judge: Judge, type: string): Promise<string> {
  return firstRegistered(judge, [SCHEMAS_OF_TYPES.get(type), ...attestationSchemas(judge)]);
}

export async function suggestedScope({ evidence }: Judge): Promise<ScopeEntry[]> {
  const entries: ScopeEntry[] = [];
  for (const [type, schema] of SCHEMAS_OF_TYPES) {
    if ((await evidence.schema(schema)).state === 'found')
      entries.push({ types: [type], schema, jurisdictions: [EUROPE] });
  }
  return entries;
}
