import { compiledSchemas } from '@app/verify/compiled-schemas';
import type { Context } from '@app/workspace/context';
import type { FormField } from '@shared/credentials';
import { TrustdeskError } from '@shared/errors/index';
import type { Evidence } from '@trust/evidence';
import type { JsonObject } from '@trust/records';
import type { Validator } from '@trust/schema-validator';
import { multibaseSchemaId, schemaIdOf } from '@trust/schemas/ids';
import { loadValidator } from '@trust/schemas/validator';
import { formFieldsOf } from './form-fields';

export interface OpenSchema {
  validate: Validator;
  fields(): Promise<FormField[]>;
}

export function readSchemaId(written: string): string {
  const id = schemaIdOf(written.trim());
  if (id) return id;
  throw new TrustdeskError('INVALID_INPUT', 'That is not the id of a schema.', {
    remedy: 'Give 0x and 64 hex digits, the z… form, or the URL in the registry.',
  });
}

const unknown = (id: string): TrustdeskError =>
  new TrustdeskError('SCHEMA_UNKNOWN', `The Schemas Registry has no schema ${multibaseSchemaId(id)}.`);

export async function requireSchema(evidence: Evidence, id: string): Promise<JsonObject> {
  const answer = await evidence.schema(id);
  if (answer.state === 'found') return answer.value;
  throw answer.state === 'absent' ? unknown(id) : new TrustdeskError('NETWORK_UNAVAILABLE', answer.reason);
}

/** The verifier's own, so that what passes here passes there. */
export async function validatorOf(context: Context, evidence: Evidence, schema: JsonObject): Promise<Validator> {
  const loaded = await loadValidator(schema, evidence, compiledSchemas(context));
  if (loaded.state === 'ready') return loaded.validate;
  if (loaded.state === 'absent') throw unknown(loaded.id);
  const code = loaded.state === 'unusable' ? 'SCHEMA_FILE_INVALID' : 'NETWORK_UNAVAILABLE';
  throw new TrustdeskError(code, String(loaded.reason));
}

export const fieldsOf = (evidence: Evidence, schema: JsonObject): Promise<FormField[]> =>
  formFieldsOf(schema, async (id) => {
    const answer = await evidence.schema(id);
    if (answer.state === 'unavailable') throw new TrustdeskError('NETWORK_UNAVAILABLE', answer.reason);
    return answer.state === 'found' ? answer.value : undefined;
  });

export async function openSchema(context: Context, evidence: Evidence, id: string): Promise<OpenSchema> {
  const schema = await requireSchema(evidence, id);
  return { validate: await validatorOf(context, evidence, schema), fields: () => fieldsOf(evidence, schema) };
}
