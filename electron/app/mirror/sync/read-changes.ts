import { schemaIdHash } from '@ebsi/events/decode';
import type { ListName } from '@ebsi/reader';
import type { LogSubject } from '@store/mirror/ledger-log';
import type { Mirror } from '@store/mirror/mirror';
import { recordKey, type RecordKey, type RecordKind } from '@store/mirror/records';
import type { SyncExtent } from '@store/mirror/sync-log';
import { normaliseSchemaId } from '@trust/schemas/ids';
import { readCitations, type Parts } from './read-network';
import { retestProxy } from './read-proxies';
import { isJunk } from './reading';
import type { SyncStep } from './step-runner';
import { documentStep, issuerStep, schemaStep } from './steps';

const LISTS = { issuers: 'issuer', DIDs: 'did', schemas: 'schema' } satisfies Record<ListName, RecordKind>;

/** Gives the logs of schemas their ids, and says which ids the hashes stand for. */
export function nameSchemas({ ledger }: Mirror, listed: Iterable<string>): Map<string, string> {
  const ids = [...listed].flatMap((id) => normaliseSchemaId(id) ?? []);
  const byHash = new Map(ids.map((id) => [schemaIdHash(id), id]));
  for (const [hash, id] of byHash) ledger.nameSchema(hash, id);
  return byHash;
}

function subjectsOfGaps({ records }: Mirror): LogSubject[] {
  return records.keys('gap').flatMap(({ did, item }): LogSubject[] => {
    const [kind, id = ''] = item.split(' ');
    if (kind === 'status-list') return [];
    if (kind === 'schema' || kind === 'policies') return [{ kind, name: id }];
    return [{ kind: kind === 'did' || kind === 'did-at' ? 'did' : 'attribute', name: did }];
  });
}

/** Reads what the logs name, and what the last sync could not have. */
export async function readChanges(parts: Parts, extent: SyncExtent): Promise<void> {
  const { mirror, source, listings, runner, startedAt } = parts;
  const subjects = [...mirror.ledger.due(startedAt), ...subjectsOfGaps(mirror)];
  const named = (...kinds: LogSubject['kind'][]): string[] =>
    subjects.flatMap(({ kind, name }) => (kinds.includes(kind) ? name : []));

  if (named('schema').length > 0) await listings.schemas.update();
  const byHash = nameSchemas(mirror, listings.schemas.ids);
  const issuers = named('attribute', 'proxy');
  await runner.run('Reading what changed', [
    ...issuers.map(issuerStep),
    ...[...named('did'), ...issuers.filter((did) => !source.records.get(recordKey('did', did)))].map(documentStep),
    ...named('schema').map((name) => schemaStep(byHash.get(name) ?? name)),
  ]);
  const proxySteps = (extent === 'changes' ? source.records.keys('proxy') : [])
    .filter(({ did, item }) => (source.records.get(recordKey('proxy', did, item))?.lastSeen ?? 0) < startedAt)
    .map(({ did, item }): SyncStep => ({
      name: `proxy ${item} of ${did}`,
      read: (reading) => retestProxy(reading, did, item),
    }));
  await runner.run('Reading status lists', proxySteps);

  const changed = new Set(named('did', 'policies'));
  const isLogged = ({ kind }: RecordKey): boolean =>
    kind !== 'policies' || Boolean(mirror.ledger.cursor()?.contracts.policies);
  await readCitations(parts, {
    scope: named('attribute', 'proxy', 'did'),
    extent,
    isDue: (key) => changed.has(key.did || key.item) || !source.records.get(key) || !isLogged(key),
  });
}

/** Whether a registry's list is longer or shorter than the mirror's: then it holds something that no log named. */
export async function listsDiffer({ mirror: { records }, source: { reader } }: Parts): Promise<boolean> {
  const differ = await Promise.all(
    Object.entries(LISTS).map(async ([name, kind]) => {
      const page = await reader.listPage(name as ListName, 1).catch((error: unknown) => {
        if (!isJunk(error)) throw error;
      });
      const total = page?.total ?? (page?.isLast ? page.items.length : undefined);
      return !page || (total !== undefined && total !== records.count(kind));
    }),
  );
  return differ.includes(true);
}
