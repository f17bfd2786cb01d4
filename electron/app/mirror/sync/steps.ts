import { locate } from '@ebsi/references';
import type { Mirror } from '@store/mirror/mirror';
import { gapKey, OPEN_ENDED, recordKey, type RecordKey } from '@store/mirror/records';
import { readFiledBody } from '@trust/chain/filed-body';
import { ledgerKeysOf } from '@trust/chain/support-office';
import { keysFor } from '@trust/did/document';
import { isLegalEntityDid } from '@trust/did/ebsi';
import type { TrustNetwork } from '@trust/evidence';
import type { StatusListAddress } from '@trust/references';
import { pastKeysKey, readDocument, statusListAddress, statusListKey } from '../read-record';
import { readIssuer } from './read-issuer';
import { readList } from './read-proxies';
import type { SyncStep } from './step-runner';

const CURRENT = `until = ${OPEN_ENDED}`;

/** The DIDs whose records have changed. Undefined stands for all. */
export type ChangedDids = string[] | undefined;

const within = (scope: ChangedDids, column = 'did'): string =>
  scope ? `${column} IN (SELECT value FROM json_each(@scope))` : 'true';

const bound = (scope: ChangedDids, since = 0) => ({ scope: JSON.stringify(scope ?? []), since });

export const issuerStep = (did: string): SyncStep => ({
  name: `issuer ${did}`,
  read: (reading) => readIssuer(reading, did),
});

export const documentAt = (key: RecordKey<'did' | 'did-at'>): SyncStep => ({
  name: `DID document ${key.did} ${key.item}`.trimEnd(),
  key,
  read: (reading) => reading.read<'did' | 'did-at'>(key, () => readDocument(reading.source.reader, key)),
});

export const documentStep = (did: string): SyncStep => documentAt(recordKey('did', did));

export const schemaStep = (id: string): SyncStep => ({
  name: `schema ${id}`,
  read: (reading) => reading.read(recordKey('schema', '', id), () => reading.source.reader.schema(id)),
});

/** What bodies refer to and no list has named: it is either absent, or held under another id. */
export function citedSteps({ prepare, records }: Mirror, scope: ChangedDids): SyncStep[] {
  const cited = prepare<{ did: string; id: string }>(
    `SELECT DISTINCT accredited_by AS did, parent AS id FROM attribute
     WHERE ${within(scope)} AND ${CURRENT} AND +filing = 'filed'`,
  ).all(bound(scope));
  return cited
    .filter(({ did }) => isLegalEntityDid(did))
    .flatMap(({ did, id }): SyncStep[] => {
      if (!/^[0-9a-f]{64}$/.test(id) || records.attributeIdOf(did, id)) return [documentStep(did)];
      const read: SyncStep['read'] = (reading) =>
        reading.read(recordKey('attribute', did, id), () => reading.source.reader.attribute(did, id));
      return [documentStep(did), { name: `attribute ${id} of ${did}`, key: recordKey('attribute', did, id), read }];
    });
}

/** The lists that accreditations cite, and those that verification has come across. A proxy names only one. */
export function statusListSteps(
  { prepare, records }: Mirror,
  network: TrustNetwork,
  since: number,
  citedBy: ChangedDids,
  heldOf: ChangedDids,
): SyncStep[] {
  const cited = prepare<{ url: string }>(
    `SELECT DISTINCT value AS url FROM attribute, json_each(status_urls)
     WHERE ${within(citedBy)} AND ${CURRENT} AND +filing = 'filed'`,
  )
    .all(bound(citedBy))
    .map(({ url }) => locate(url, network))
    .flatMap(({ place, resource }) => (place === 'here' && resource?.kind === 'status-list' ? resource : []));
  const stale = prepare<RecordKey>(
    `SELECT kind, did, item FROM record WHERE kind = 'status-list' AND ${within(heldOf)} AND ${CURRENT}
     AND last_seen < @since`,
  ).all(bound(heldOf, since));
  const isDue = (address: StatusListAddress): boolean => (records.get(statusListKey(address))?.lastSeen ?? 0) < since;
  const known = [...cited, ...stale.flatMap((key) => statusListAddress(records, key) ?? [])];
  const steps = known.filter(isDue).map((address): SyncStep => ({
    name: listStepName(statusListKey(address)),
    read: async (reading) => void (await readList(reading, address)),
  }));
  const isNamedByProxy = ({ did, item }: RecordKey): boolean => {
    const [proxyId = ''] = item.split('/');
    const proxy = records.get(recordKey('proxy', did, proxyId))?.value;
    return !proxy || `${proxyId}/${proxy.testSuffix.replace(/^\//, '')}` === item;
  };
  return [...steps, ...stale.filter((key) => !statusListAddress(records, key) && !isNamedByProxy(key)).map(lostList)];
}

const listStepName = ({ did, item }: RecordKey): string => `status list ${item} of ${did}`;

/** An earlier release kept no query. A copy that no sync can renew must not go on saying "not revoked". */
function lostList(key: RecordKey): SyncStep {
  const reason = 'Its address has a query that was not kept. Verify a credential that cites it online, once.';
  return { name: listStepName(key), read: async (reading) => reading.note(gapKey(key), { reason }) };
}

interface Signature {
  did: string;
  keyId: string | null;
  issuedAt: number | null;
}

/** No call lists a DID's past keys, so they are asked for at each moment at which a retired one signed something. */
export function* pastKeySteps(
  { prepare, records, syncs }: Mirror,
  scope: ChangedDids,
): Generator<SyncStep | undefined> {
  const isRetired = ({ did, keyId }: Omit<Signature, 'issuedAt'>): boolean => {
    const document = records.get(recordKey('did', did))?.value;
    return !!document && !keysFor(document, 'assertionMethod').some(({ id }) => id === keyId);
  };
  const stepFor = (did: string, issuedAt: number | null | undefined): SyncStep | undefined =>
    typeof issuedAt === 'number' ? documentAt(pastKeysKey(did, new Date(issuedAt * 1000))) : undefined;

  const keys = prepare<Omit<Signature, 'issuedAt'> & { times: string }>(
    `SELECT accredited_by AS did, key_id AS keyId, json_group_array(DISTINCT issued_at) AS times FROM attribute
     WHERE (${within(scope)} OR ${within(scope, 'accredited_by')}) AND ${CURRENT} AND +filing = 'filed' GROUP BY 1, 2`,
  ).all(bound(scope));
  for (const key of keys.filter(isRetired)) {
    for (const issuedAt of JSON.parse(key.times) as (number | null)[]) yield stepFor(key.did, issuedAt);
  }
  const lists = prepare<number>(
    `SELECT id FROM record WHERE kind = 'status-list' AND ${CURRENT} AND (${within(scope)} OR since >= @since)`,
  ).pluck();
  for (const id of lists.all(bound(scope, syncs.lastFinished()?.startedAt))) {
    const { did = '', value } = records.byId<'status-list'>(id) ?? {};
    const list = readFiledBody(value ?? '');
    yield list && isRetired({ did, keyId: list.keyId ?? null }) ? stepFor(did, list.issuedAt) : undefined;
  }
  // A key's revocation can be backdated, which changes what is said of the past.
  for (const key of records.keys('did-at')) yield documentAt(key);
}

/** Tells whether whoever signed a root's authorisation is the Support Office. */
export function policySteps({ prepare, records }: Mirror): SyncStep[] {
  const signers = prepare<{ did: string }>(
    `SELECT DISTINCT accredited_by AS did FROM attribute WHERE parent = '' AND ${CURRENT}`,
  ).all();
  const addresses = signers
    .flatMap(({ did }) => records.get(recordKey('did', did))?.value ?? [])
    .flatMap((document) => ledgerKeysOf(document).map(({ address }) => address));
  return [...addresses, ...records.keys('policies').map(({ item }) => item)].map((address) => {
    const key = recordKey('policies', '', address.toLowerCase());
    const read: SyncStep['read'] = (reading) => reading.read(key, () => reading.source.reader.policiesOf(address));
    return { name: `policies of ${key.item}`, key, read };
  });
}
