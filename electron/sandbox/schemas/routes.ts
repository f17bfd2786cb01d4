import type { FastifyInstance } from 'fastify';
import { multibaseSchemaId, normaliseSchemaId } from '@trust/schemas/ids';
import { readDateTime } from '@trust/time';
import { linked, page } from '../http/paging';
import { parseObject, reads, storedId, timeParameter } from '../http/parameters';
import { badParameters, badRequest, found } from '../problem';
import type { Sandbox } from '../sandbox';

const JSON_TYPE = 'application/json';
const LINKED_DATA = 'application/ld+json';

export function schemasRoutes(app: FastifyInstance, sandbox: Sandbox): void {
  const get = reads(app, sandbox);
  const store = () => sandbox.visible.schemas;
  const earlier = sandbox.versions.schemasRegistry === 'v2' || sandbox.settings.quirks2023;

  function storedSchemaId(schemaId: string): string {
    const id = /^0x[0-9a-f]*$/i.test(schemaId)
      ? schemaId.toLowerCase()
      : schemaId.startsWith('z') && normaliseSchemaId(schemaId);
    if (!id) throw badParameters('schemaId must be a valid schema ID');
    return id;
  }

  const revisionIds = (schemaId: string) => found(store().schemas.get(storedSchemaId(schemaId)), 'Schema', schemaId);

  function revision(schemaId: string, revisionId: string) {
    const own = revisionIds(schemaId).includes(storedId(revisionId));
    return found(own ? store().revisions.get(storedId(revisionId)) : undefined, 'Revision', revisionId);
  }

  function isValidAt(revisionId: string, time: number): boolean {
    const metadataId = store().revisions.get(revisionId)?.metadataIds.at(-1) ?? '';
    const { validFrom, validTo } = parseObject(store().metadata.get(metadataId) ?? '') ?? {};
    return (readDateTime(validFrom)?.seconds ?? time) <= time && time <= (readDateTime(validTo)?.seconds ?? time);
  }

  get('/schemas', ({ url, query }) =>
    page(url, query, store().schemas, (id) => linked(url, 'schemaId')(multibaseSchemaId(id))),
  );

  get('/schemas/:id', ({ params: { id }, reply }) =>
    reply.type(JSON_TYPE).send(found(store().latestText(storedSchemaId(id)), 'Schema', id)),
  );

  get('/schemas/:id/revisions', ({ url, query, params: { id } }) => {
    const time = timeParameter(query['valid-at'], 'valid-at');
    if (time !== undefined && !earlier && query.version !== 'deprecated') {
      throw badRequest("Query parameter 'version' must be set to 'deprecated' in order to use 'valid-at'");
    }
    const ids = revisionIds(id).filter((revisionId) => time === undefined || isValidAt(revisionId, time));
    return page(url, query, ids, linked(url, sandbox.isCore ? 'revisionId' : 'schemaRevisionId'), {
      filters: ['valid-at', 'version'],
    });
  });

  get('/schemas/:id/revisions/:revisionId', ({ params: { id, revisionId }, reply }) =>
    reply.type(JSON_TYPE).send(revision(id, revisionId).text),
  );

  if (sandbox.isCore) return;

  get('/schemas/:id/revisions/:revisionId/metadata', ({ url, query, params: { id, revisionId } }) =>
    page(url, query, revision(id, revisionId).metadataIds, linked(url, 'metadataId')),
  );

  get(
    '/schemas/:id/revisions/:revisionId/metadata/:metadataId',
    ({ params: { id, revisionId, metadataId }, reply }) => {
      const own = revision(id, revisionId).metadataIds.includes(storedId(metadataId));
      const text = found(own ? store().metadata.get(storedId(metadataId)) : undefined, 'Metadata', metadataId);
      return reply.type(LINKED_DATA).send(text);
    },
    [LINKED_DATA, JSON_TYPE],
  );
}
