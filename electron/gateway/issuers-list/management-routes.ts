import type { FastifyInstance } from 'fastify';
import { parseBareIssuer, replacingDirect, scopesOf, withoutGrants } from '@app/gateway/issuers-list/grants';
import type { IssuersList } from '@app/gateway/issuers-list/issuers-list';
import { pathSegment } from '@app/gateway/urls';
import { errorWith } from '@shared/errors/index';
import { Grant, isGrantedBy } from '@shared/gateway/listed-issuer';
import { parseInput } from '@shared/parse';
import { parameter, wholeParameter } from '../http/parameters';
import { addressedDid, addressedIssuer, type IssuerRequest } from './addressed-issuer';

export const PAGE_NUMBER = { min: 0, max: 10_000_000, absent: 0 };
export const PAGE_SIZE = { min: 1, max: 100, absent: 10 };

const invalid = errorWith('INVALID_INPUT');

const NO_SCOPE = 'A scope is required.';
// Contract Management looks for these two word for word, and otherwise takes the list for too old.
const TYPE_WITHOUT_SCOPE = 'A scope type requires a scope - unscoped credentials cannot be addressed by type.';
const UNSCOPED_WITH_SCOPE = 'A scope cannot be combined with unscoped=true - it addresses either a grant or none.';

function grantIn(query: unknown): Grant | undefined {
  const { scope, scopeType } = query as Record<string, unknown>;
  if (scope === undefined && scopeType !== undefined) throw invalid(TYPE_WITHOUT_SCOPE);
  if (scope === undefined) return undefined;
  return parseInput(Grant, { scope, ...(scopeType !== undefined && { scopeType }) }, 'The query');
}

/** A write that passed over a parameter would grant or remove more than was meant. */
const taking = (...names: string[]) => ({
  async preHandler({ query }: { query: unknown }): Promise<void> {
    const stray = Object.keys(query as object).find((name) => !names.includes(name));
    if (stray !== undefined) throw invalid(`This route takes no parameter ${JSON.stringify(stray.slice(0, 100))}.`);
  },
});

export function managementRoutes(app: FastifyInstance, list: IssuersList, base: string): void {
  app.post(`${base}/issuer`, taking('scope', 'scopeType'), async ({ body, query }, reply) => {
    const grant = grantIn(query);
    const issuer = parseBareIssuer(body);
    await list.add({ ...issuer, credentials: issuer.credentials.map((permission) => ({ ...permission, ...grant })) });
    return reply
      .code(201)
      .header('location', `${base}/v4/issuers/${pathSegment(issuer.did)}`)
      .send();
  });

  app.get(`${base}/issuer`, async ({ query }) => {
    const page = wholeParameter(query, 'page', PAGE_NUMBER);
    const limit = wholeParameter(query, 'pageSize', PAGE_SIZE);
    const grant = grantIn(query);
    const offset = page * limit;
    const holders = grant && (await list.holdersOf(grant));
    const [total, items] = holders
      ? [holders.length, holders.slice(offset, offset + limit)]
      : await Promise.all([list.documents.count(), list.documents.ids({ offset, limit })]);
    return { total, pageSize: items.length, page, items };
  });

  const path = `${base}/issuer/:did`;
  type Addressed = { Params: IssuerRequest['params'] };

  app.get<Addressed>(path, async (request) => withoutGrants(await addressedIssuer(list, request)));

  app.put<Addressed>(path, taking(), async (request) => {
    const { did } = await addressedIssuer(list, request);
    const issuer = parseBareIssuer(request.body);
    if (issuer.did !== did) throw invalid('The DID in the body is not the one in the path.');
    return withoutGrants(await list.edit(did, (stored) => replacingDirect(stored, issuer.credentials)));
  });

  app.delete<Addressed>(path, taking(), async (request, reply) => {
    await list.remove(await addressedDid(list, request));
    return reply.code(204).send();
  });

  app.get<Addressed>(`${path}/scopes`, async (request) => scopesOf(await addressedIssuer(list, request)));

  app.put<Addressed>(`${path}/credential`, taking('scope', 'scopeType'), async (request) => {
    const grant = grantIn(request.query);
    if (!grant) throw invalid(NO_SCOPE);
    if (!Array.isArray(request.body)) throw invalid('Send a list of the credentials that the scope grants.');
    const issuer = parseBareIssuer({ did: await addressedDid(list, request), credentials: request.body });
    return withoutGrants(await list.grant(issuer, grant));
  });

  app.delete<Addressed>(`${path}/credential`, taking('scope', 'scopeType', 'unscoped'), async (request, reply) => {
    const grant = grantIn(request.query);
    const isUnscoped = parameter(request.query, 'unscoped') === 'true';
    if (grant && isUnscoped) throw invalid(UNSCOPED_WITH_SCOPE);
    if (!grant && !isUnscoped) throw invalid(NO_SCOPE);
    const did = await addressedDid(list, request);
    await list.edit(did, (stored) => stored.filter((permission) => !isGrantedBy(permission, grant ?? {})));
    return reply.code(204).send();
  });
}
