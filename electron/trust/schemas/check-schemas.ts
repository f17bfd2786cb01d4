import { capabilitiesOf } from '@shared/capabilities';
import { hasCode } from '@shared/errors/index';
import { perObject } from '../cache';
import { roleOf } from '../chain/rules';
import type { Credential } from '../formats/credential';
import { isObject, parseJson, stringsOf, textOf } from '../json';
import type { JsonObject } from '../records';
import { quoted } from '../verify/findings';
import type { Inquiry } from '../verify/inquiry';
import { bodyOrUnknown, refuseReference, registryUnavailable, type Reference } from '../verify/references';
import { CORE_ACCREDITATION_SCHEMA_IDS, multibaseSchemaId } from './ids';
import { knownValidator, loadValidator } from './validator';

const JSON_SCHEMA_TYPES = [
  'FullJsonSchemaValidator2021',
  'JsonSchema',
  'JsonSchema2023',
  'JsonSchemaValidator2018',
  '1EdTechJsonSchemaValidator2019',
];

const SCHEMA_MARKS = ['$schema', '$ref', 'properties', 'required', 'allOf', 'anyOf', 'oneOf'];

/** Records the `schema` check: the credential fits each schema that it names. */
export async function checkSchemas(
  inquiry: Inquiry,
  { schemas, document, asDataModel, isPartial, prefix, types }: Credential,
): Promise<void> {
  if (schemas.length === 0) return inquiry.skip('schema', 'The credential names no schema.');
  const field = `${prefix}credentialSchema`;
  const reference = { check: 'schema', what: 'The schema', field } as const;

  for (const { id, type } of schemas) {
    if (!stringsOf(type).some((name) => JSON_SCHEMA_TYPES.includes(name))) {
      inquiry.unknown('schema', 'SCHEMA_UNUSABLE', `The schema type ${quoted(type)} is not supported.`, field);
      continue;
    }
    const schema = await obtainSchema(inquiry, textOf(id) ?? '', reference, types);
    const loaded =
      schema && (knownValidator(schema) ?? (await loadValidator(schema, inquiry, inquiry.of.desk.validatorStore)));
    if (loaded?.state === 'absent') notFound(inquiry, loaded.id, field);
    else if (loaded?.state === 'unavailable') registryUnavailable(inquiry, loaded.reason, reference);
    else if (loaded?.state === 'unusable') inquiry.unknown('schema', 'SCHEMA_UNUSABLE', loaded.reason, field);
    if (loaded?.state !== 'ready') continue;
    try {
      const fault = loaded.validate(asDataModel && schema && isForDataModel(schema) ? asDataModel : document);
      if (!fault) continue;
      const misfit = `does not fit its schema: ${fault.path || 'it'} ${fault.message}.`;
      const at = fault.path ? prefix + fault.path : prefix.slice(0, -1);
      if (isPartial && fault.isLack) inquiry.unknown('schema', 'CLAIM_WITHHELD', `What is disclosed ${misfit}`, at);
      else inquiry.fail('schema', 'SCHEMA_MISMATCH', `The credential ${misfit}`, at);
    } catch (error) {
      if (!hasCode(error, 'SCHEMA_UNUSABLE')) throw error;
      inquiry.unknown('schema', 'SCHEMA_UNUSABLE', error.message, field);
    }
  }
  inquiry.otherwisePass(
    'schema',
    schemas.length > 1 ? 'The credential fits its schemas.' : 'The credential fits its schema.',
  );
}

function notFound(inquiry: Inquiry, id: string, field?: string): void {
  const message = `The schema ${multibaseSchemaId(id)} is not in the Trusted Schemas Registry.`;
  inquiry.fail('schema', 'SCHEMA_NOT_FOUND', message, field);
}

const isForDataModel = perObject((schema: JsonObject) => JSON.stringify(schema).includes('"credentialSubject"'));

const parsedBody = perObject(({ body }: { body: string }) => parseJson(body));

async function fetchSchema(inquiry: Inquiry, url: string, reference: Reference): Promise<JsonObject | undefined> {
  const answer = await inquiry.request({ url, accept: 'application/schema+json, application/json' });
  if (bodyOrUnknown(inquiry, answer, reference) === undefined || answer.state !== 'answered') return undefined;
  const schema = parsedBody(answer);
  // Any object is a schema that everything fits, an error message included.
  if (isObject(schema) && SCHEMA_MARKS.some((name) => name in schema)) return schema;
  return void inquiry.unknown(
    'schema',
    'HOST_UNAVAILABLE',
    "The schema's host did not answer with a schema.",
    reference.field,
  );
}

/** Real roots on Core name a schema of another environment. The chain's rules check all that an accreditation confers. */
function isStandardAccreditation({ of }: Inquiry, schemaId: string, types: string[]): boolean {
  const isCore = capabilitiesOf(of.desk.evidence.network).rootsSignThemselves;
  return isCore && roleOf(types) !== undefined && CORE_ACCREDITATION_SCHEMA_IDS.includes(schemaId);
}

function obtainSchema(
  inquiry: Inquiry,
  url: string,
  reference: Reference,
  types: string[],
): Promise<JsonObject | undefined> | undefined {
  const located = inquiry.of.desk.locate(url);
  const { resource } = located;
  if (located.place === 'outside' && !resource) return fetchSchema(inquiry, url, reference);
  if (located.place !== 'here' || resource?.kind !== 'schema') {
    return void refuseReference(inquiry, located, reference, 'SCHEMA_NOT_FOUND');
  }
  return inquiry.schema(resource.id).then((answer) => {
    if (answer.state === 'found') return answer.value;
    if (isStandardAccreditation(inquiry, resource.id, types))
      inquiry.skip(
        'schema',
        "The node did not supply EBSI's schema for accreditations, so the chain's rules alone judge it.",
      );
    else if (answer.state === 'absent') notFound(inquiry, resource.id, reference.field);
    else registryUnavailable(inquiry, answer.reason, reference);
    return undefined;
  });
}
