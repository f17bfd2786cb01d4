import type { FastifyInstance } from 'fastify';
import { quantity } from '../chain/signed-transaction';
import { accountOfDid, didOfAccount } from '../contracts/track-and-trace/accounts';
import type { Access, Moment, TrackedDocument, TrackedEvent } from '../contracts/track-and-trace/store';
import { filtered, linked, matcher, page, type Filters, type Query } from '../http/paging';
import { didParameter, reads } from '../http/parameters';
import { badParameters, found } from '../problem';
import type { Sandbox } from '../sandbox';

const DOCUMENT_FILTERS: Filters<TrackedDocument> = {
  creator: ({ creator }) => creator,
  source: ({ timestamp }) => timestamp.source,
};
const EVENT_FILTERS: Filters<TrackedEvent | undefined> = {
  'external-hash': (event) => event?.externalHash,
  origin: (event) => event?.origin,
  sender: (event) => event && didOfAccount(event.sender),
  source: (event) => event?.timestamp.source,
};
const ACCESS_FILTERS: Filters<Access> = {
  permission: ({ permission }) => permission,
  'granted-by': ({ grantedBy }) => didOfAccount(grantedBy),
};

const momentShape = (moment: Moment) => ({ ...moment, datetime: quantity(moment.datetime) });
const accessShape = (access: Access) => ({
  ...access,
  subject: didOfAccount(access.subject),
  grantedBy: didOfAccount(access.grantedBy),
});

function idParameter(id: string, name: string): string {
  if (/^0x[0-9a-f]{64}$/i.test(id)) return id.toLowerCase();
  throw badParameters(`${name} must be 32 bytes encoded in hexadecimal and start with 0x`);
}

export function trackAndTraceRoutes(app: FastifyInstance, sandbox: Sandbox): void {
  const get = reads(app, sandbox);
  const indexed = sandbox.hasIndexer('trackAndTrace');
  const store = () => sandbox.seenBy('trackAndTrace').documents;
  const known = (filters: object, always: string[] = []) => ({
    indexed,
    filters: [...always, ...(indexed ? Object.keys(filters) : [])],
  });
  const document = (id: string) => found(store().documents.get(idParameter(id, 'documentId')), 'Document', id);
  const listsEvents = ({ version }: Query): boolean => indexed || version === 'deprecated';

  get('/documents', ({ url, query }) =>
    page(
      url,
      query,
      filtered(store().documents, query, DOCUMENT_FILTERS),
      linked(url, 'documentId'),
      known(DOCUMENT_FILTERS),
    ),
  );

  get('/documents/:id', ({ query, params: { id } }) => {
    const { metadata, creator, timestamp, eventIds } = document(id);
    return { metadata, creator, timestamp: momentShape(timestamp), events: listsEvents(query) ? eventIds : undefined };
  });

  get('/documents/:id/events', ({ url, query, params: { id } }) => {
    const events = store().eventsOf(id.toLowerCase());
    const matches = matcher(query, EVENT_FILTERS);
    const ids = document(id).eventIds.filter((eventId) => !matches || matches(events.get(eventId)));
    return page(url, query, ids, linked(url, 'eventId'), known(EVENT_FILTERS));
  });

  get('/documents/:id/events/:eventId', ({ params: { id, eventId } }) => {
    const hash = idParameter(eventId, 'eventId');
    document(id);
    const event = found(store().eventsOf(id.toLowerCase()).get(hash), 'Event', eventId);
    return { ...event, hash, sender: didOfAccount(event.sender), timestamp: momentShape(event.timestamp) };
  });

  get('/documents/:id/accesses', ({ url, query, params: { id } }) => {
    const filters: Filters<Access> = { ...ACCESS_FILTERS, subject: ({ subject }) => didOfAccount(subject) };
    const accesses = document(id).accounts.flatMap((account) => store().accesses(id.toLowerCase(), account));
    return page(url, query, accesses.filter(matcher(query, filters) ?? Boolean), accessShape, known(filters));
  });

  app.head<{ Querystring: Query }>('/accesses', ({ query: { creator = '' } }, reply) =>
    reply.code(store().creators.get(didParameter(String(creator), 'creator')) ? 204 : 404).send(),
  );

  get('/accesses', async ({ url, query }) => {
    const account = await accountOfDid(query.subject ?? '');
    if (!account) throw badParameters('subject must be a valid DID string');
    const accesses = store()
      .accessesOf(account)
      .filter(matcher(query, ACCESS_FILTERS) ?? Boolean);
    return page(url, query, accesses, accessShape, known(ACCESS_FILTERS, ['subject']));
  });
}
