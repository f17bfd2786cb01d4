import type { Access, CaseEvent, LedgerTime, Permission } from '@shared/cases';
import { serviceUrl } from '@shared/network';
import { LAST_SECOND_OF_9999 } from '@shared/time';
import { isObject, textOf } from '@trust/json';
import type { ListPage } from '@trust/records';
import { unexpectedStatus, unusableReply } from '../http-errors';
import { readQuantity } from '../receipt';
import { segment, type ReadOptions, type RestClient } from '../rest';

/** By their number in a contract call. */
export const PERMISSIONS: readonly Permission[] = ['delegate', 'write', 'creator'];

export interface DocumentReply {
  metadata: string;
  creator: string;
  time: LedgerTime;
}

export type EventReply = Pick<CaseEvent, 'id' | 'reference' | 'sender' | 'origin' | 'metadata' | 'time'>;

type Item = Record<string, unknown>;

const readId = (id: unknown): string | undefined => /^0x[\da-f]{64}$/.exec(textOf(id)?.toLowerCase() ?? '')?.[0];

function readTime(value: unknown): LedgerTime | undefined {
  if (!isObject(value)) return undefined;
  const seconds = readQuantity(value.datetime) ?? Infinity;
  const at = seconds <= LAST_SECOND_OF_9999 ? new Date(seconds * 1000).toISOString() : undefined;
  if (value.source === 'block') return { at, source: 'block', block: readQuantity(value.proof) };
  return { at, source: 'external', proof: textOf(value.proof) };
}

function readDocument(value: unknown): DocumentReply | undefined {
  if (!isObject(value)) return undefined;
  const [metadata, creator, time] = [textOf(value.metadata), textOf(value.creator), readTime(value.timestamp)];
  return metadata !== undefined && creator && time ? { metadata, creator, time } : undefined;
}

function readEvent(value: unknown, id: string): EventReply | undefined {
  if (!isObject(value) || readId(value.hash) !== id) return undefined;
  const [reference, sender, origin = '', metadata] = ['externalHash', 'sender', 'origin', 'metadata'].map((name) =>
    textOf(value[name]),
  );
  const time = readTime(value.timestamp);
  if (reference === undefined || metadata === undefined || !sender || !time) return undefined;
  return { id, reference, sender, origin, metadata, time };
}

function readAccess(item: Item): Access | undefined {
  const [did, grantedBy] = [textOf(item.subject), textOf(item.grantedBy)];
  const permission = PERMISSIONS.find((known) => known === item.permission);
  return did && grantedBy && permission ? { did, permission, grantedBy } : undefined;
}

/** The read routes of Track and Trace v1 and v2. Undefined means "absent". */
export class DocumentReader {
  constructor(
    private readonly rest: RestClient,
    private readonly options?: ReadOptions,
  ) {}

  async documentsPage(page: number): Promise<ListPage<string>> {
    const read = ({ documentId }: Item) => readId(documentId);
    const reply = await this.rest.page('trackAndTrace', '/documents', page, read, this.options);
    if (!reply) throw unusableReply(this.rest.titleOf('trackAndTrace'));
    return reply;
  }

  document(id: string): Promise<DocumentReply | undefined> {
    return this.rest.json('trackAndTrace', `/documents/${segment(id)}`, readDocument, this.options);
  }

  /** Oldest first. */
  eventIds(id: string): Promise<string[] | undefined> {
    return this.#list(`/documents/${segment(id)}/events`, ({ eventId }) => readId(eventId));
  }

  event(id: string, eventId: string): Promise<EventReply | undefined> {
    const path = `/documents/${segment(id)}/events/${segment(eventId)}`;
    return this.rest.json('trackAndTrace', path, (value) => readEvent(value, eventId), this.options);
  }

  accesses(id: string): Promise<Access[] | undefined> {
    return this.#list(`/documents/${segment(id)}/accesses`, readAccess);
  }

  /** The documents that a DID created, or may write to or delegate. */
  async documentIdsOf(did: string): Promise<string[]> {
    const ids = await this.#list(`/accesses?subject=${segment(did)}`, ({ documentId }) => readId(documentId));
    return [...new Set(ids)];
  }

  /** An answer to HEAD has no body, so a 404 counts only once the API has shown that it is there. */
  async mayCreate(did: string): Promise<boolean> {
    const url = `${serviceUrl(this.rest.network, 'trackAndTrace')}/accesses?creator=${segment(did)}`;
    const reply = await this.rest.http.request({ url, method: 'HEAD', signal: this.options?.signal });
    if (reply.status === 204 || reply.status === 200) return true;
    if (reply.status !== 404) throw unexpectedStatus(this.rest.titleOf('trackAndTrace'), reply);
    await this.documentsPage(1);
    return false;
  }

  #list<T>(path: string, read: (item: Item) => T | undefined): Promise<T[] | undefined> {
    return this.rest.list('trackAndTrace', path, read, this.options);
  }
}
