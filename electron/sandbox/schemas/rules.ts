import { z } from 'zod';
import { messageOf } from '@shared/errors/index';
import type { JsonObject } from '@trust/records';
import { computeSchemaId } from '@trust/schemas/compute-id';
import type { TokenGrant } from '../authorisation/access-tokens';
import { bytesOf } from '../chain/call';
import { registeredSchema } from '../credentials/credential';
import { RpcError } from '../problem';
import { bytes32, hex, hexJson } from '../rpc/fields';
import { FieldFault, rule, type Registry } from '../rpc/rules';
import type { Sandbox } from '../sandbox';

const SchemaWrite = z.object({ schemaId: hex, schema: hexJson, metadata: hexJson });

/** Each `$ref` is answered from the registry itself: neither a file nor another host is read. */
async function bundled(sandbox: Sandbox, schema: string): Promise<JsonObject> {
  const { default: RefParser } = await import('@apidevtools/json-schema-ref-parser');
  const registry = {
    order: 1,
    canRead: true,
    read: ({ url }: { url: string }) => JSON.stringify(registeredSchema(sandbox, url)),
  };
  try {
    const options = { resolve: { file: false, http: false, registry } };
    return (await RefParser.bundle(JSON.parse(bytesOf(schema).toString()), options)) as JsonObject;
  } catch (error) {
    throw new FieldFault('schema', messageOf(error));
  }
}

async function checkId({ schemaId, schema }: z.output<typeof SchemaWrite>, _grant: TokenGrant, sandbox: Sandbox) {
  const whole = await bundled(sandbox, schema);
  const older = sandbox.versions.schemasRegistry === 'v2';
  const actual = computeSchemaId(whole);
  if (schemaId === actual || (!older && schemaId === computeSchemaId(whole, 'plain'))) return;
  const reason = `"${schemaId}" is different from the actual schema ID "${actual}"`;
  throw older ? new RpcError(`Invalid schema ID: ${reason}`) : new FieldFault('schemaId', reason);
}

export const schemasRegistry: Registry = {
  service: 'schemasRegistry',
  scopes: ['tsr_write'],
  signerControlsSubject: true,
  events: [
    ...['Inserted', 'Updated'].map(
      (verb) =>
        `Schema${verb}(bytes indexed schemaId, bytes schema, bytes32 schemaRevisionId, bytes metadata, bytes32 metadataId)`,
    ),
    'MetadataUpdated(bytes32 indexed schemaRevisionId, bytes metadata, bytes32 metadataId)',
  ],
  rules: {
    insertSchema: rule({
      params: SchemaWrite,
      check: checkId,
      run: ({ schemas }, call, args) => schemas.insertSchema(call, args),
    }),
    updateSchema: rule({
      params: SchemaWrite,
      check: checkId,
      run: ({ schemas }, call, args) => schemas.updateSchema(call, args),
    }),
    updateMetadata: rule({
      params: z.object({ schemaId: hex.optional(), schemaRevisionId: bytes32, metadata: hexJson }),
      run: ({ schemas }, call, args) => schemas.updateMetadata(call, args),
    }),
  },
};
