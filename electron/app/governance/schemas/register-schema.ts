import { randomUUID } from 'node:crypto';
import RefParser from '@apidevtools/json-schema-ref-parser';
import { ebsiReader } from '@app/mirror/clients';
import { propose } from '@app/signing/jobs/propose';
import { hasPolicyFor } from '@app/signing/jobs/registered-identity';
import { writeStep } from '@app/signing/proposal';
import type { Context } from '@app/workspace/context';
import { readJsonObject } from '@app/workspace/files/read-json';
import type { Intent } from '@ebsi/intents';
import { locate, schemaUrl } from '@ebsi/references';
import { policyName } from '@ebsi/writing/policies';
import type { FileHandle } from '@shared/api/operation';
import { MAX_SCHEMA_BYTES, type SchemaSummary } from '@shared/api/schemas';
import { capabilitiesOf } from '@shared/capabilities';
import { errorWith, TrustdeskError } from '@shared/errors/index';
import type { Identity } from '@shared/identity';
import type { Review } from '@shared/review';
import type { Evidence } from '@trust/evidence';
import type { JsonObject } from '@trust/records';
import { computeSchemaId } from '@trust/schemas/compute-id';
import { schemaIdOf } from '@trust/schemas/ids';
import { schemaEvidence, summaryOf } from './browse';
import { fieldsOf, requireSchema, validatorOf } from './open-schema';

const RULES = ['properties', 'allOf', 'anyOf', 'oneOf', '$ref', 'required', 'patternProperties', 'if'];

const invalid = errorWith('SCHEMA_FILE_INVALID');

/** The registry fetches each `$ref` to check the id, so each must be a URL of its own. A bare id is made into one. */
function withRegistryReferences({ network }: Context, evidence: Evidence, schema: JsonObject): JsonObject {
  const text = JSON.stringify(schema, (name, value: unknown) => {
    if (name !== '$ref' || typeof value !== 'string' || value.startsWith('#')) return value;
    if (locate(value, evidence.network).place === 'here' && !value.startsWith('ebsi:')) return value;
    const [address = '', fragment] = value.split('#');
    const id = schemaIdOf(address);
    if (id) return schemaUrl(network, id) + (fragment === undefined ? '' : `#${fragment}`);
    throw invalid(
      `The schema refers to ${value.slice(0, 200)}, which is not in the registry.`,
      'Register that schema first, and refer to it by its id.',
    );
  });
  return JSON.parse(text) as JsonObject;
}

async function idOf(evidence: Evidence, schema: JsonObject): Promise<string> {
  const registry = {
    order: 1,
    canRead: true,
    read: async ({ url }: { url: string }) => JSON.stringify(await requireSchema(evidence, schemaIdOf(url) ?? url)),
  };
  try {
    const bundled = await RefParser.bundle(structuredClone(schema), {
      resolve: { file: false, http: false, registry },
    });
    return computeSchemaId(bundled as JsonObject);
  } catch (cause) {
    throw new TrustdeskError('SCHEMA_FILE_INVALID', "One of the schema's references leads nowhere.", { cause });
  }
}

async function assertPermitted(context: Context, identity: Identity, kind: Intent['kind']): Promise<void> {
  if (await hasPolicyFor(context, identity, kind)) return;
  const policy = policyName(context.network, kind);
  throw new TrustdeskError('SCHEMA_NOT_PERMITTED', `${identity.name} does not hold the policy ${policy}.`, {
    remedy: context.network.kind === 'sandbox' ? 'On the sandbox, act as support-office.' : undefined,
  });
}

export async function proposeSchema(
  context: Context,
  identity: Identity,
  source: string | FileHandle,
): Promise<SchemaSummary & { review?: Review }> {
  const written = await readJsonObject(context, source, 'The schema', {
    maxBytes: MAX_SCHEMA_BYTES,
    code: 'SCHEMA_FILE_INVALID',
  });
  if (!RULES.some((keyword) => keyword in written))
    throw invalid('This JSON has no rule in it, so it is not a schema of a credential.');
  const isOlderDraft = written.$schema !== undefined && !String(written.$schema).includes('/2020-12/');
  if (isOlderDraft && !capabilitiesOf(context.network).takesOlderSchemaDrafts) {
    throw invalid(
      `${context.network.name} takes only JSON Schema 2020-12, and this schema names another draft.`,
      'Set $schema to https://json-schema.org/draft/2020-12/schema, and check that its rules still mean the same.',
    );
  }
  const evidence = await schemaEvidence(context);
  const schema = withRegistryReferences(context, evidence, written);
  await validatorOf(context, evidence, schema);
  const summary = summaryOf(await idOf(evidence, schema), schema);
  const registered = await ebsiReader(context).schema(summary.id);
  if (JSON.stringify(registered) === JSON.stringify(schema)) return summary;

  const kind = registered ? 'reviseSchema' : 'registerSchema';
  await assertPermitted(context, identity, kind);
  // The registry refuses an update whose metadata it has ever stored before.
  const metadata = { id: `urn:uuid:${randomUUID()}`, validFrom: context.now().toISOString() };
  const contents = { schemaId: summary.id, schema: JSON.stringify(schema), metadata: JSON.stringify(metadata) };
  const name = summary.title ?? summary.multibaseId;
  const title = registered ? 'Revise a schema' : 'Register a schema';
  const claims = (await fieldsOf(evidence, schema)).map((field) => field.name);
  const review = propose(context, {
    title,
    summary: registered
      ? `${identity.name} changes the titles and descriptions of the schema ${name}. Its rules and its id stay.`
      : `${identity.name} registers the schema ${name}.`,
    steps: [writeStep(identity, { kind, ...contents })],
    changes: [
      {
        subject: `Schema ${summary.multibaseId}`,
        before: registered && (summaryOf(summary.id, registered).title ?? 'Untitled'),
        after: summary.title ?? 'Untitled',
      },
      ...(registered ? [] : [{ subject: 'Claims', after: claims.join(', ') || 'None described' }]),
    ],
    warnings: registered
      ? []
      : ['A schema cannot be removed, and its rules cannot be changed: other rules make another schema.'],
    result: { schemaId: summary.id },
  });
  return { ...summary, review };
}
