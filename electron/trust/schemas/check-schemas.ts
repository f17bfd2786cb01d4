import { capabilitiesOf } from '@shared/capabilities';
import { hasCode } from '@shared/errors/index';
import { readOnce, type CheckContext } from '../checks/context';
import { Findings, Phrase, says } from '../checks/findings';
import {
  answerOrUnknown,
  parsedBody,
  refuseReference,
  registryUnavailable,
  type Reference,
} from '../checks/references';
import type { Credential } from '../formats/credential';
import { isObject, stringsOf, textOf } from '../json';
import type { JsonObject } from '../records';
import { roleOf } from '../vocabulary';
import { CORE_ACCREDITATION_SCHEMA_IDS, multibaseSchemaId } from './ids';
import { loadValidator } from './validator';

const JSON_SCHEMA_TYPES = [
  'FullJsonSchemaValidator2021',
  'JsonSchema',
  'JsonSchema2023',
  'JsonSchemaValidator2018',
  '1EdTechJsonSchemaValidator2019',
];

const SCHEMA_MARKS = ['$schema', '$ref', 'properties', 'required', 'allOf', 'anyOf', 'oneOf'];

/** The `schema` check: the credential fits each schema that it names. */
export async function checkSchemas(
  context: CheckContext,
  { schemas, document, asDataModel, isPartial, prefix, types }: Credential,
): Promise<Findings> {
  const findings = new Findings();
  if (schemas.length === 0) return findings.skip('schema', 'The credential names no schema.');
  const field = `${prefix}credentialSchema`;
  const reference = { check: 'schema', what: 'The schema', field } as const;

  for (const { id, type } of schemas) {
    if (!stringsOf(type).some((name) => JSON_SCHEMA_TYPES.includes(name))) {
      findings.unsupported('schema', 'SCHEMA_UNUSABLE', 'The schema type', type, field);
      continue;
    }
    const schema = await obtainSchema(context, findings, textOf(id) ?? '', reference, types);
    const loaded = schema && (await loadValidator(schema, context.evidence, context.verifier.schemas));
    if (loaded?.state === 'absent') notFound(findings, loaded.id, field);
    else if (loaded?.state === 'unavailable') registryUnavailable(findings, loaded.reason, reference);
    else if (loaded?.state === 'unusable') findings.unknown('schema', 'SCHEMA_UNUSABLE', loaded.reason, field);
    if (loaded?.state !== 'ready') continue;
    try {
      const fault = loaded.validate(asDataModel && schema && isForDataModel(schema) ? asDataModel : document);
      if (!fault) continue;
      const misfit = says`does not fit its schema: ${fault.path || 'it'} ${new Phrase(fault.message, fault.facts)}.`;
      const at = fault.path ? prefix + fault.path : prefix.slice(0, -1);
      if (isPartial && fault.isLack)
        findings.unknown('schema', 'CLAIM_WITHHELD', says`What is disclosed ${misfit}`, at);
      else findings.fail('schema', 'SCHEMA_MISMATCH', says`The credential ${misfit}`, at);
    } catch (error) {
      if (!hasCode(error, 'SCHEMA_UNUSABLE')) throw error;
      findings.unknown('schema', 'SCHEMA_UNUSABLE', error.message, field);
    }
  }
  return findings.otherwisePass('schema', `The credential fits its ${schemas.length > 1 ? 'schemas' : 'schema'}.`);
}

function notFound(findings: Findings, id: string, field?: string): void {
  const message = says`The schema ${{ schemaId: multibaseSchemaId(id) }} is not in the Trusted Schemas Registry.`;
  findings.fail('schema', 'SCHEMA_NOT_FOUND', message, field);
}

const isForDataModel = (schema: JsonObject): boolean => JSON.stringify(schema).includes('"credentialSubject"');

async function fetchSchema(
  context: CheckContext,
  findings: Findings,
  url: string,
  reference: Reference,
): Promise<JsonObject | undefined> {
  const reply = await context.evidence.request({ url, accept: 'application/schema+json, application/json' });
  const answer = answerOrUnknown(findings, reply, reference);
  if (!answer) return undefined;
  const schema = readOnce(context, parsedBody, answer);
  // Any object is a schema that everything fits, an error message included.
  if (isObject(schema) && SCHEMA_MARKS.some((name) => name in schema)) return schema;
  const message = "The schema's host did not answer with a schema.";
  return void findings.unknown('schema', 'HOST_UNAVAILABLE', message, reference.field);
}

/** Real roots on Core name a schema of another environment. The chain's rules check all that an accreditation confers. */
function isStandardAccreditation({ verifier }: CheckContext, schemaId: string, types: string[]): boolean {
  const isCore = capabilitiesOf(verifier.evidence.network).rootsSignThemselves;
  return isCore && roleOf(types) !== undefined && CORE_ACCREDITATION_SCHEMA_IDS.includes(schemaId);
}

function obtainSchema(
  context: CheckContext,
  findings: Findings,
  url: string,
  reference: Reference,
  types: string[],
): Promise<JsonObject | undefined> | undefined {
  const located = context.verifier.locate(url);
  const { resource } = located;
  if (located.place === 'outside' && !resource) return fetchSchema(context, findings, url, reference);
  if (located.place !== 'here' || resource?.kind !== 'schema') {
    return void refuseReference(findings, located, reference, 'SCHEMA_NOT_FOUND');
  }
  return context.evidence.schema(resource.id).then((answer) => {
    if (answer.state === 'found') return answer.value;
    if (isStandardAccreditation(context, resource.id, types))
      findings.skip(
        'schema',
        "The node did not supply EBSI's schema for accreditations, so the chain's rules alone judge it.",
      );
    else if (answer.state === 'absent') notFound(findings, resource.id, reference.field);
    else registryUnavailable(findings, answer.reason, reference);
    return undefined;
  });
}
