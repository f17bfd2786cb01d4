import path from 'node:path';
import { statusListKey } from '@app/mirror/read-record';
import { withoutSecrets } from '@app/mirror/sync/read-proxies';
import { documentAt } from '@sandbox/did/document';
import type { DidRecord } from '@sandbox/did/record';
import { statusListKey as hostedKey } from '@sandbox/issuers/status-lists';
import { IssuersStore } from '@sandbox/issuers/store';
import { Storage } from '@sandbox/state/storage';
import { openDatabase } from '@store/database';
import { Mirror } from '@store/mirror/mirror';
import type { Observation } from '@store/mirror/records';

/** Stores what a sync would, in the same order, straight from a sandbox's file. That spares six requests an issuer. */
export function copyLedger(home: string, mirrorFile: string) {
  const storage = new Storage(openDatabase(path.join(home, 'sandbox', 'ledger.db'), { readonly: true }));
  const { issuers, histories, revisions } = new IssuersStore(storage);
  const [dids, lists] = [storage.collection<DidRecord>('dids'), storage.collection<string>('status-lists')];
  const mirror = Mirror.open(mirrorFile);
  const seenAt = Date.now();
  const seen = (kind: string, did: string, item: string, value: unknown) =>
    ({ kind, did, item, value, seenAt }) as Observation;

  function* ofIssuer(did: string) {
    const { attributeIds, proxies } = issuers.get(did)!;
    yield seen('issuer', did, '', {});
    for (const attributeId of attributeIds) {
      const earlier = histories.get(attributeId)!.map((id) => {
        const { body, issuerType, tao, rootTao } = revisions.get(id)!;
        return { hash: id.slice(2), body, issuerType, tao, rootTao };
      });
      const latest = earlier.pop()!;
      yield seen('history', did, attributeId.slice(2), { earlier, latest: latest.hash });
      yield seen('attribute', did, attributeId.slice(2), latest);
    }
    for (const { id: proxyId, data } of proxies) {
      const proxy = withoutSecrets(JSON.parse(data));
      const { item } = statusListKey({ did, proxyId, path: proxy.testSuffix.slice(1) });
      yield seen('proxy', did, proxyId, proxy);
      yield seen('status-list', did, item, lists.get(hostedKey(did, proxy.testSuffix)));
    }
  }
  const ofDid = (did: string) => [seen('did', did, '', documentAt(did, dids.get(did)!, Math.floor(seenAt / 1000)))];

  const store = (names: string[], read: (did: string) => Iterable<Observation>) => {
    for (names.sort(); names.length > 0;) {
      const batch = names.splice(0, 10_000).flatMap((did) => [...read(did)]);
      mirror.writer.observe(batch, seenAt);
    }
  };
  mirror.database.pragma('cache_size = -262144');
  const { id } = mirror.syncs.begin(seenAt);
  store(issuers.slice(), ofIssuer);
  store(dids.slice(), ofDid);
  mirror.syncs.finish(id, Date.now());
  mirror.database.pragma('wal_checkpoint(TRUNCATE)');
  mirror.close();
  storage.database.close();
}
