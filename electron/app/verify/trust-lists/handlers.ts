import type { z } from 'zod';
import type { Context, Handlers } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import type { trustListsApi } from '@shared/api/trust-lists';
import { TrustdeskError } from '@shared/errors/index';
import type { ListRecord, SignerPin } from '@store/trusted-lists';
import { secondsOf } from '@trust/time';
import { readAnchorFile } from '../policies/anchors';
import { checkIssue } from './check';
import { describeStored } from './describe';
import { fetchList, fetchNationalLists, refreshList } from './fetch-lists';
import { keepIssue } from './keep';
import { listReader, type ListReader } from './obtain';
import type { Issue } from './read-issue';
import { listNamed, listStore, storedLists } from './store';
import type { Vouching } from './vouch';

type Brought = Pick<z.output<(typeof trustListsApi)['trust-lists.check']['input']>, 'signers' | 'pivots'>;

async function vouchingOf(context: Context, reader: ListReader, brought: Brought): Promise<Vouching> {
  const pins: SignerPin[] = [];
  for (const signer of brought.signers) {
    if (typeof signer === 'string') pins.push({ fingerprint: signer });
    else
      for (const { fingerprint, pem } of await readAnchorFile(fileExchange(context).pathOf(signer), signer.name))
        pins.push({ fingerprint, certificate: pem.replace(/-----[A-Z ]+-----|\s/g, '') });
  }
  const pivots: Issue[] = [];
  for (const file of brought.pivots) pivots.push(await reader.fromFile(file, []));
  return { pins, pivots };
}

const knownPins = (context: Context, given: SignerPin[]): SignerPin[] => [
  ...given,
  ...storedLists(context).flatMap(({ pins }) => pins),
];

function storedList(context: Context, name: string): ListRecord {
  const list = listNamed(storedLists(context), name);
  if (list) return list;
  throw new TrustdeskError('TRUST_LIST_NOT_FOUND', `There is no trusted list named ${name}.`);
}

export const handlers: Handlers<typeof trustListsApi> = {
  'trust-lists.list': (context) =>
    storedLists(context).map((list, _index, lists) => describeStored(list, lists, secondsOf(context.now()))),

  async 'trust-lists.add'(context, { source, name, journal, ...brought }, task) {
    const reader = listReader(context, task);
    const vouching = await vouchingOf(context, reader, brought);
    if (typeof source !== 'string')
      return [
        keepIssue(context, await reader.fromFile(source, knownPins(context, vouching.pins)), { ...vouching, name }),
      ];
    const added = await fetchList(context, reader, { ...vouching, name, journal, url: source });
    return [added, ...(await fetchNationalLists(context, reader, added.name))];
  },

  async 'trust-lists.update'(context, { name, file }, task) {
    const reader = listReader(context, task);
    const named = name === undefined ? undefined : storedList(context, name);
    if (file) {
      const issue = await reader.fromFile(file, knownPins(context, []));
      return [keepIssue(context, issue, { name: named?.name, pins: [], pivots: [] })];
    }
    const updates = [];
    for (const list of named ? [named] : storedLists(context).filter(({ parent }) => parent === undefined))
      updates.push(...(await refreshList(context, reader, list)));
    return updates;
  },

  'trust-lists.remove'(context, input) {
    const { name } = storedList(context, input.name);
    const removed = storedLists(context).filter((list) => list.name === name || list.parent === name);
    listStore(context).remove(name);
    return removed.map((list) => list.name);
  },

  async 'trust-lists.check'(context, { file, at, ...brought }, task) {
    const reader = listReader(context, task);
    const vouching = await vouchingOf(context, reader, brought);
    const issue = await reader.fromFile(file, knownPins(context, vouching.pins));
    const time = secondsOf(at === undefined ? context.now() : new Date(at));
    return checkIssue(issue, storedLists(context), vouching, time);
  },
};
