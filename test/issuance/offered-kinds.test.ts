import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import { expect, it, onTestFinished } from 'vitest';
import { gatewayDatabase } from '@app/gateway/database';
import { offerStore } from '@app/gateway/issuance/stores';
import { migrateGateway } from '@store/gateway/migrate';
import { offersComponent } from '@store/gateway/offers';
import { contextOf } from '../support/context';
import { ENGINES, startDatabase } from '../support/databases';
import { Workspace } from '../support/workspace';

const RELEASED_MIGRATIONS = 3;
const offer = (kinds: string, expires_at: number) => ({
  id: randomUUID(),
  kinds,
  document: '{}',
  created_at: 0,
  expires_at,
});

it.each(ENGINES)('lists each kind that is still offered once, also from release 0.1.0, on %s', async (engine) => {
  const server = await startDatabase(engine);
  const workspace = new Workspace();
  const env = { ...workspace.env, TRUSTDESK_DATABASE_URL: await server.createDatabase() };
  const context = await contextOf(workspace, { env });
  onTestFinished(() => context.close().finally(server.stop));

  const database: any = await gatewayDatabase(context);
  const migrations = offersComponent.migrations.slice(0, RELEASED_MIGRATIONS);
  await migrateGateway(database, { ...offersComponent, migrations });
  const released = [offer('a', 12), offer('old', 15)];
  const rows = released.map((row) => ({ ...row, state: 'open', pin_attempts: 0 }));
  await database.sql.insertInto('td_offer').values(rows).execute();
  const store = await offerStore(context);

  const made = fc.array(fc.tuple(fc.constantFrom('a', 'A', 'b', 'c'), fc.nat(9), fc.boolean()), { maxLength: 8 });
  const property = fc.asyncProperty(made, fc.nat(16), async (offers, time) => {
    await store.purge(10);
    const standing = [...released];
    for (const [kinds, expiresAt, isWithdrawn] of offers) {
      const row = offer(kinds, expiresAt);
      await store.add(row);
      if (isWithdrawn) await store.withdraw(row.id);
      else standing.push(row);
    }
    const expected = new Set(standing.filter((row) => row.expires_at > time).map((row) => row.kinds));
    expect((await store.kindsLastingPast(time)).sort()).toEqual([...expected].sort());
  });
  await fc.assert(property);
});
