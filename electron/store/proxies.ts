import type { Proxy, ProxyTest } from '@shared/api/proxies';
import { Store, type Component } from './database';

export const proxyTables: Component = {
  name: 'proxies',
  migrations: [
    {
      version: 1,
      sql: `CREATE TABLE own_proxy (
        issuer    TEXT NOT NULL,
        proxy_id  TEXT NOT NULL,
        settings  TEXT NOT NULL,
        last_test TEXT,
        PRIMARY KEY (issuer, proxy_id)
      ) STRICT`,
    },
  ],
};

/** Our issuers' proxies as they were last seen, each with its last test. */
export class ProxyStore extends Store {
  list(issuer: string): Proxy[] {
    return this.sql<{ settings: string; lastTest: string | null }>(
      'SELECT settings, last_test AS lastTest FROM own_proxy WHERE issuer = ? ORDER BY rowid',
    )
      .all(issuer)
      .map(({ settings, lastTest }) => ({
        ...(JSON.parse(settings) as Proxy),
        lastTest: lastTest === null ? undefined : (JSON.parse(lastTest) as ProxyTest),
      }));
  }

  /** A test says nothing about a proxy that has changed since. */
  replace(issuer: string, proxies: readonly Omit<Proxy, 'lastTest'>[]): void {
    const save = this.sql(
      `INSERT INTO own_proxy VALUES (?, ?, ?, NULL) ON CONFLICT DO UPDATE
       SET settings = excluded.settings, last_test = NULL WHERE settings <> excluded.settings`,
    );
    const dropOthers = this.sql(
      'DELETE FROM own_proxy WHERE issuer = ? AND proxy_id NOT IN (SELECT value FROM json_each(?))',
    );
    this.atomically(() => {
      dropOthers.run(issuer, JSON.stringify(proxies.map(({ proxyId }) => proxyId)));
      for (const proxy of proxies) save.run(issuer, proxy.proxyId, JSON.stringify(proxy));
    });
  }

  saveTest(issuer: string, proxyId: string, test: ProxyTest): void {
    const sql = 'UPDATE own_proxy SET last_test = ? WHERE issuer = ? AND proxy_id = ?';
    this.sql(sql).run(JSON.stringify(test), issuer, proxyId);
  }
}
