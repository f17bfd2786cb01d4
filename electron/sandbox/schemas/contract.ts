import { bytesOf, ensure, sha256, type Call } from '../chain/call';
import type { PoliciesContract } from '../policies/contract';
import type { Collection, Storage } from '../state/storage';

interface SchemaRevision {
  text: string;
  metadataIds: string[];
}

interface SchemaWrite {
  schemaId: string;
  schema: string;
  metadata: string;
}

/** The Trusted Schemas Registry. Ids are `0x` and lower-case hex. */
export class SchemasContract {
  /** The ids of each schema's revisions, oldest first. */
  readonly schemas: Collection<string[]>;
  readonly revisions: Collection<SchemaRevision>;
  readonly metadata: Collection<string>;

  constructor(
    storage: Storage,
    private readonly policies: PoliciesContract,
  ) {
    this.schemas = storage.collection('schemas');
    this.revisions = storage.collection('schema-revisions');
    this.metadata = storage.collection('schema-metadata');
  }

  latestText(schemaId: string): string | undefined {
    return this.revisions.get(this.schemas.get(schemaId)?.at(-1) ?? '')?.text;
  }

  insertSchema(call: Call, write: SchemaWrite): void {
    this.policies.requirePolicy('TSR:insertSchema', call);
    requireFields(write);
    ensure(!this.schemas.has(write.schemaId), 'Schema already registered');
    ensure(!this.revisions.has(sha256(bytesOf(write.schema))), 'Revision already exist.');
    this.store(write.schemaId, bytesOf(write.schema), bytesOf(write.metadata));
  }

  updateSchema(call: Call, write: SchemaWrite): void {
    this.policies.requirePolicy('TSR:updateSchema', call);
    requireFields(write);
    ensure(this.schemas.has(write.schemaId), 'Schema not registered');
    ensure(!this.revisions.has(sha256(bytesOf(write.schema))), 'Revision exist');
    ensure(!this.metadata.has(sha256(bytesOf(write.metadata))), 'Metadata exists');
    this.store(write.schemaId, bytesOf(write.schema), bytesOf(write.metadata));
  }

  updateMetadata(call: Call, { schemaRevisionId, metadata }: { schemaRevisionId: string; metadata: string }): void {
    this.policies.requirePolicy('TSR:updateMetadata', call);
    ensure(BigInt(schemaRevisionId) !== 0n, 'schemaRevisionId empty');
    ensure(metadata !== '0x', 'metadata empty');
    const revision = this.revisions.get(schemaRevisionId);
    ensure(revision, 'schema not registered');
    ensure(!this.metadata.has(sha256(bytesOf(metadata))), 'Metadata exists');
    revision.metadataIds.push(this.#storeMetadata(bytesOf(metadata)));
    this.revisions.set(schemaRevisionId, revision);
  }

  /** Adds a revision, without asking whether anyone may. */
  store(schemaId: string, schema: Buffer | string, metadata: Buffer | string = '{}'): void {
    const revisionId = sha256(schema);
    this.revisions.set(revisionId, { text: schema.toString(), metadataIds: [this.#storeMetadata(metadata)] });
    this.schemas.set(schemaId, [...(this.schemas.get(schemaId) ?? []), revisionId]);
  }

  #storeMetadata(metadata: Buffer | string): string {
    const id = sha256(metadata);
    this.metadata.set(id, metadata.toString());
    return id;
  }
}

function requireFields({ schemaId, schema, metadata }: SchemaWrite): void {
  ensure(schemaId !== '0x', 'schema empty');
  ensure(schema !== '0x', 'revision empty');
  ensure(metadata !== '0x', 'metadata empty');
}
