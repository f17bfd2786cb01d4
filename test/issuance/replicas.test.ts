import { once } from 'node:events';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { offerStore, requestStore } from '@app/gateway/issuance/stores';
import { openApp, type TestApp } from '../app/governance/chain/fixture';
import { contextOf } from '../support/context';
import { startDatabase, type DatabaseServer } from '../support/databases';
import { EbsiWallet } from './support/ebsi-wallet';
import { actionsOn, DIPLOMA } from './support/service';

const PUBLIC_URL = 'http://localhost:1';
let app: TestApp;

beforeAll(async () => void (app = await openApp()));

describe.each(['postgres', 'mysql'] as const)('two gateway processes on one %s', (engine) => {
  let database: DatabaseServer;
  let replicas: Awaited<ReturnType<TestApp['workspace']['serve']>>[];
  let admin: ReturnType<typeof actionsOn>;

  beforeAll(async () => {
    database = await startDatabase(engine);
    const env = { TRUSTDESK_DATABASE_URL: await database.createDatabase(), TRUSTDESK_PUBLIC_URL: PUBLIC_URL };
    replicas = await Promise.all(
      [0, 1].map(() => app.workspace.serve(['serve', '--as', 'university', '--port', '0'], env)),
    );
    admin = actionsOn(await contextOf(app.workspace, { env: { ...app.workspace.env, ...env } }));
  });

  afterAll(async () => {
    await Promise.all(replicas.map(({ stop }) => stop()));
    await admin.context.close();
    await database.stop();
  });

  /** Each request goes to the other process, as behind a load balancer. */
  function balancedWallet() {
    let turn = 0;
    const wallet = new EbsiWallet(PUBLIC_URL);
    return Object.defineProperty(wallet, 'via', { get: () => replicas[turn++ % replicas.length]!.url });
  }

  it('serve one flow between them', async () => {
    const wallet = balancedWallet();
    const deferred = await wallet.ask(['Diploma']);
    expect((await wallet.collect(deferred)).error).toBe('issuance_pending');
    await admin.approve({ id: (await admin.waiting())[0]!.id, ...DIPLOMA });
    expect(await app.verdictOn((await wallet.collect(deferred)).credential)).toBe('valid');
  });

  it('let exactly one of 50 simultaneous uses of a code succeed', async () => {
    const wallet = balancedWallet();
    const [offer, code, challenge] = [
      await admin.offer(),
      await wallet.code(['Diploma']),
      await wallet.authorise(['Diploma']),
    ];
    const token = await wallet.token(['Diploma']);
    const uses = [
      () => wallet.redeem(offer),
      () => wallet.exchange(code),
      () => wallet.identify(challenge),
      () => wallet.request(token, ['Diploma']),
    ];
    for (const use of uses) {
      const statuses = (await Promise.all(Array.from({ length: 50 }, use))).map(({ status }) => status);
      expect(statuses.filter((status) => status < 400)).toHaveLength(1);
      expect(statuses.filter((status) => status === 400)).toHaveLength(49);
    }
  });

  it('lose no request when one is killed, not even the one that it is signing', async () => {
    const waiting = balancedWallet();
    const deferred = await waiting.ask(['Diploma']);
    const [{ id }] = (await admin.waiting()) as [any];

    const wallet = new EbsiWallet(PUBLIC_URL);
    const [doomed, survivor] = replicas as [(typeof replicas)[0], (typeof replicas)[0]];
    wallet.via = doomed.url;
    const token = await wallet.redeem(await admin.offer());
    // A slow registry keeps the process at its signing for long enough to be killed there.
    await app.sandbox.faults({ latencyMs: 500 });
    const cutOff = wallet.request(token, ['Diploma']).catch(() => 'cut off');
    await expect.poll(async () => (await admin.waiting())[0]?.state, { timeout: 30_000, interval: 20 }).toBe('signing');
    doomed.child.kill('SIGKILL');
    await once(doomed.child, 'exit');
    await app.sandbox.faults();
    replicas = [survivor];
    expect(await cutOff).toBe('cut off');

    wallet.via = survivor.url;
    let answer = await wallet.request({ ...token, ...(await wallet.post('/nonce', {})) }, ['Diploma']);
    const ticket = answer;
    await expect
      .poll(async () => answer.credential ?? (answer = await wallet.collect(ticket)).credential, {
        timeout: 30_000,
        interval: 500,
      })
      .toBeDefined();
    expect(await app.verdictOn(answer.credential)).toBe('valid');
    expect((await admin.ask('credentials.list', { search: wallet.signer.did })).total).toBe(1);

    await admin.approve({ id, ...DIPLOMA });
    expect((await waiting.collect(deferred)).credential).toBeDefined();
  });

  it('list what is offered, and delete only what expired before a given time', async () => {
    const [offers, requests] = [await offerStore(admin.context), await requestStore(admin.context)];
    expect(await offers.kindsLastingPast(Date.now())).toHaveLength(1);
    const before = await requests.count(false);
    await Promise.all([offers, requests].map((store) => store.purge(Date.now() + 86_400_000)));
    expect([(await admin.ask('issuance.offers', {})).total, await requests.count(false)]).toEqual([0, before]);
  });
});
