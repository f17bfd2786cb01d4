import { stateAt, type ListHeader, type ListSummary, type StoredList } from '@shared/trusted-lists';
import type { ListRecord } from '@store/trusted-lists';
import { isoOf } from '@trust/time';
import type { Issue } from './read-issue';
import { freshUntil, isDisowned } from './store';

export function anchorsInForce({ services }: Issue, time: number): ListRecord['anchors'] {
  const anchors: ListRecord['anchors'] = {};
  for (const [, service] of services) {
    const { kind, role } = service;
    if (role === 'issuance' && stateAt(service, time)?.isInForce) anchors[kind] = (anchors[kind] ?? 0) + 1;
  }
  return anchors;
}

export const isStale = (until: number | undefined, time: number): boolean => until === undefined || until < time;

export function summaryOf(
  { header, pointers }: { header: ListHeader; pointers: unknown[] },
  state: Pick<ListSummary, 'stale' | 'anchors'>,
): ListSummary {
  const { issuedAt, nextUpdate } = header;
  return {
    ...header,
    issuedAt: isoOf(issuedAt),
    nextUpdate: nextUpdate === undefined ? undefined : isoOf(nextUpdate),
    pointers: pointers.length,
    ...state,
  };
}

export function describeStored(list: ListRecord, lists: ListRecord[], time: number): StoredList {
  const { name, parent, url, signer, anchors, storedAt } = list;
  return {
    name,
    ...summaryOf(list, { anchors, stale: isStale(freshUntil(list, lists), time) }),
    parent,
    url,
    signer,
    storedAt,
    pins: list.pins.map(({ fingerprint }) => fingerprint),
    disowned: isDisowned(list, lists),
  };
}
