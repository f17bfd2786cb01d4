import { bytesOf, ensure, ensureOr, sha256, type Call } from '../chain/call';
import type { Collection, Storage } from '../state/storage';
import type { PoliciesContract } from './policies';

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
  /** For a schema whose latest revision is not its last: on Core an old one that is sent again keeps its place. */
  readonly #restored: Collection<string>;

  constructor(
    storage: Storage,
    private readonly policies: PoliciesContract,
    private readonly isCore: boolean,
  ) {
    this.schemas = storage.collection('schemas');
    this.revisions = storage.collection('schema-revisions');
    this.metadata = storage.collection('schema-metadata');
    this.#restored = storage.collection('schemas-restored');
  }

  latestRevisionId(schemaId: string): string | undefined {
    return this.#restored.get(schemaId) ?? this.schemas.get(schemaId)?.at(-1);
  }

  latestText(schemaId: string): string | undefined {
    return this.revisions.get(this.latestRevisionId(schemaId) ?? '')?.text;
  }

  insertSchema(call: Call, write: SchemaWrite): void {
    this.#requirePolicy('insertSchema', call);
    requireFields(write);
    ensure(!this.schemas.has(write.schemaId), 'Schema already registered', 'SchemaAlreadyRegistered');
    if (this.isCore) return this.#revise(call, 'SchemaInserted', write);
    ensure(!this.revisions.has(sha256(bytesOf(write.schema))), 'Revision already exist.');
    this.#revise(call, 'SchemaInserted', write);
  }

  updateSchema(call: Call, write: SchemaWrite): void {
    this.#requirePolicy('updateSchema', call);
    requireFields(write);
    ensure(this.schemas.has(write.schemaId), 'Schema not registered', 'SchemaNotFound');
    if (this.isCore) return this.#revise(call, 'SchemaUpdated', write);
    ensure(!this.revisions.has(sha256(bytesOf(write.schema))), 'Revision exist');
    ensure(!this.metadata.has(sha256(bytesOf(write.metadata))), 'Metadata exists');
    this.#revise(call, 'SchemaUpdated', write);
  }

  updateMetadata(call: Call, args: { schemaId?: string; schemaRevisionId: string; metadata: string }): void {
    const { schemaId = '0x', schemaRevisionId, metadata } = args;
    this.#requirePolicy('updateMetadata', call);
    ensure(BigInt(schemaRevisionId) !== 0n, 'schemaRevisionId empty', 'SchemaRevisionIdEmpty');
    ensure(metadata !== '0x', 'metadata empty', 'MetadataEmpty');
    if (this.isCore) {
      ensureOr(schemaId !== '0x', 'SchemaIdEmpty');
      ensureOr(this.schemas.has(schemaId), 'SchemaNotFound');
      ensureOr(this.schemas.get(schemaId)?.includes(schemaRevisionId), 'RevisionNotFound');
    }
    const revision = this.revisions.get(schemaRevisionId);
    ensure(revision, 'schema not registered');
    ensure(this.isCore || !this.metadata.has(sha256(bytesOf(metadata))), 'Metadata exists');
    const metadataId = this.#storeMetadata(bytesOf(metadata));
    this.revisions.set(schemaRevisionId, {
      ...revision,
      metadataIds: [...new Set([...revision.metadataIds, metadataId])],
    });
    const ids = this.isCore ? [schemaId, schemaId] : [];
    call.emit('MetadataUpdated', ...ids, schemaRevisionId, metadata, metadataId);
  }

  /** Adds a revision, without asking whether anyone may. */
  store(schemaId: string, schema: Buffer | string, metadata: Buffer | string = '{}'): void {
    const revisionId = sha256(schema);
    this.revisions.set(revisionId, { text: schema.toString(), metadataIds: [this.#storeMetadata(metadata)] });
    this.schemas.set(schemaId, [...(this.schemas.get(schemaId) ?? []), revisionId]);
    this.#restored.delete(schemaId);
  }

  #revise(call: Call, event: string, { schemaId, schema, metadata }: SchemaWrite): void {
    const revisionId = sha256(bytesOf(schema));
    if (this.schemas.get(schemaId)?.includes(revisionId)) this.#restored.set(schemaId, revisionId);
    else this.store(schemaId, bytesOf(schema), bytesOf(metadata));
    const ids = this.isCore ? [schemaId, schemaId] : [schemaId];
    call.emit(event, ...ids, schema, revisionId, metadata, sha256(bytesOf(metadata)));
  }

  #requirePolicy(method: string, call: Call): void {
    this.policies.requirePolicy(`${this.isCore ? 'SchemasRegistry' : 'TSR'}:${method}`, call);
  }

  #storeMetadata(metadata: Buffer | string): string {
    const id = sha256(metadata);
    this.metadata.set(id, metadata.toString());
    return id;
  }
}

function requireFields({ schemaId, schema, metadata }: SchemaWrite): void {
  ensure(schemaId !== '0x', 'schema empty', 'SchemaIdEmpty');
  ensure(schema !== '0x', 'revision empty', 'RevisionEmpty');
  ensure(metadata !== '0x', 'metadata empty', 'MetadataEmpty');
}
