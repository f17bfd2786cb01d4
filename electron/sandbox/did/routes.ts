import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { documentAt } from '../contracts/did/record';
import { linked, page, type Query } from '../http/paging';
import { didParameter, reads, timeParameter } from '../http/parameters';
import { badRequest, found, Problem, RpcError } from '../problem';
import { parseFields } from '../rpc/deployed-registry';
import { address } from '../rpc/fields';
import { answerRpc } from '../rpc/routes';
import type { Sandbox } from '../sandbox';
import type { Listing } from '../state/storage';

const FILTERS = ['controller', 'verification-method-id', 'verification-relationship'];
const WITH_CONTEXT = 'application/did+ld+json';
const WITHOUT_CONTEXT = 'application/did+json';
const OneAddress = z.object({ params: z.tuple([address]) });

function identifiers({ visible: { dids }, node }: Sandbox, query: Query): Listing<string> {
  const { controller, 'verification-method-id': id, 'verification-relationship': relationship } = query;
  if (controller && (id || relationship)) {
    throw badRequest('It is not possible to filter by controller and verification relationship');
  }
  if (controller) {
    if (!dids.records.has(didParameter(controller, 'controller'))) {
      throw new Problem(404, 'Not Found', `Controller ${controller} not found`);
    }
    return dids.records
      .entries(controller)
      .flatMap(([did, record]) => (record.controllers.includes(controller) ? did : []));
  }
  if (!id && !relationship) return dids.records;
  if (!id || !relationship) {
    throw badRequest(
      'Both verification-method-id and verification-relationship must be defined in the query to filter by verification relationship',
    );
  }
  return dids.records
    .entries(id)
    .filter(([, { relationships }]) =>
      relationships.some(
        ({ name, keyId, notBefore, notAfter }) =>
          name === relationship && keyId === id && notBefore <= node.time && node.time <= notAfter,
      ),
    )
    .map(([did]) => did);
}

export function didRoutes(app: FastifyInstance, sandbox: Sandbox): void {
  const get = reads(app, sandbox);

  get('/identifiers', ({ url, query }) =>
    page(url, query, identifiers(sandbox, query), linked(url, 'did'), { filters: FILTERS }),
  );

  get(
    '/identifiers/:did',
    ({ params, query, request, reply }) => {
      const did = didParameter(params.did);
      const time = timeParameter(query['valid-at'], 'valid-at') ?? sandbox.node.time;
      const document = documentAt(did, found(sandbox.visible.dids.records.get(did), 'Identifier', did), time);
      const bare = request.headers.accept === WITHOUT_CONTEXT;
      reply.type(bare ? WITHOUT_CONTEXT : WITH_CONTEXT);
      return JSON.stringify(bare ? { ...document, '@context': undefined } : document);
    },
    sandbox.versions.didRegistry === 'v4' || sandbox.settings.quirks2023
      ? [WITH_CONTEXT, WITHOUT_CONTEXT, 'application/json']
      : [WITH_CONTEXT, WITHOUT_CONTEXT],
  );

  if (sandbox.isCore) return;
  app.post<{ Params: { did: string } }>('/identifiers/:did/actions', async ({ params, body }, response) => {
    const did = didParameter(params.did);
    const { status, reply } = await answerRpc(body, (request) => {
      if (request.method !== 'checkController') throw new RpcError(`The method '${request.method}' is invalid`);
      const [account] = parseFields(OneAddress, request).params;
      const { dids } = sandbox.visible;
      if (!dids.records.has(did)) throw new RpcError("did doesn't exist");
      return dids.checkController(did, account, sandbox.node.time);
    });
    return response.code(status).send(reply);
  });
}
