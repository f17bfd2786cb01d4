import { writeFileSync } from 'node:fs';
import type { RequestListener } from 'node:http';
import { beforeAll, describe, expect, it } from 'vitest';
import { workspaceDatabase } from '@app/workspace/workspace-database';
import { LIST_CAPACITY } from '@store/status-lists';
import { call } from '@wiring/dispatch';
import { approved } from '../../../support/jobs';
import { staticHost } from '../../../support/static-host';
import { Workspace } from '../../../support/workspace';
import { openApp, type TestApp } from './fixture';

let app: TestApp;
beforeAll(async () => {
  app = await openApp();
});

const verdictOf = async ({ token }: { token: string }) => (await app.verify(token)).verdict;
const sql = (statement: string, ...values: unknown[]) =>
  workspaceDatabase(app.context)
    .prepare(statement)
    .run(...values);

describe('on the sandbox', () => {
  it('suspends, resumes and revokes one credential, and leaves its neighbour valid', async () => {
    const [one, neighbour] = [await app.issue(), await app.issue()];
    expect(await app.change('suspend', one.id)).toMatchObject({ state: 'suspended', published: true });
    expect((await app.verify(one.token)).code).toBe('CREDENTIAL_SUSPENDED');
    await app.change('resume', one.id);
    expect(await verdictOf(one)).toBe('valid');
    expect(await app.change('revoke', one.id, 'Plagiarism')).toMatchObject({
      state: 'revoked',
      reason: 'Plagiarism',
      changes: [],
    });
    expect([await verdictOf(one), await verdictOf(neighbour)]).toEqual(['invalid', 'valid']);

    expect(await call(app.context, 'credentials.changeStatus', { ids: [one.id], change: 'revoke' })).toBeNull();
    await expect(app.change('resume', one.id)).rejects.toThrow(/final/);
    await expect(app.change('revoke', (await app.issue({ status: 'none' })).id)).rejects.toThrow(
      /without a status entry/,
    );
  });

  it("keeps the holder's name out of the journal", async () => {
    const { id } = await app.issue({ fields: [['familyName', 'Noether']] });
    await app.change('revoke', id);
    expect((await call(app.context, 'jobs.journal', { limit: 1 })).items[0]?.why).toContain(id);
    expect((await call(app.context, 'jobs.journal', { search: 'Noether' })).total).toBe(0);
  });

  it('loses no revocation when commands run at once', async () => {
    const issued = [await app.issue(), await app.issue(), await app.issue()];
    writeFileSync(app.workspace.path('first.jwt'), issued[0]!.token);
    const names = ['first.jwt', issued[1]!.id, issued[2]!.id.slice('urn:uuid:'.length, 20)];
    await Promise.all(names.map((name) => app.workspace.ok('credential', 'revoke', name)));
    expect(await Promise.all(issued.map(verdictOf))).toEqual(['invalid', 'invalid', 'invalid']);
  });

  it('does not bring back what an older record of the workspace never knew to be revoked or suspended', async () => {
    const [revoked, suspended, next] = [await app.issue(), await app.issue(), await app.issue()];
    await app.change('revoke', revoked.id);
    await app.change('suspend', suspended.id);
    sql(
      "UPDATE status_slot SET state = 'active', revision = 0 WHERE credential_id IN (?, ?)",
      revoked.id,
      suspended.id,
    );
    sql("UPDATE status_list SET signed_at = '2020-01-01T00:00:00.000Z'");

    await app.change('revoke', next.id);
    expect(await Promise.all([revoked, suspended, next].map(verdictOf))).toEqual(['invalid', 'invalid', 'invalid']);
    await app.change('resume', suspended.id);
    expect(await verdictOf(suspended)).toBe('valid');
  });

  describe('with a record from before a revocation', () => {
    async function forgotten() {
      const issued = await app.issue();
      await app.change('revoke', issued.id);
      sql("UPDATE status_slot SET state = 'active', revision = 0 WHERE credential_id = ?", issued.id);
      return issued;
    }

    it('keeps it through a rotation of the signing key', async () => {
      const issued = await forgotten();
      await approved(app.context, call(app.context, 'dids.rotate', { as: 'university', key: 'signing' }));
      expect(await verdictOf(issued)).toBe('invalid');
    });

    it('exports no list that lacks it', async () => {
      const issued = await forgotten();
      const id = issued.statusListId!;
      await expect(call(app.context, 'credentials.listFiles', { id })).rejects.toMatchObject({
        code: 'STATUS_LIST_UNSIGNED',
      });
      await approved(app.context, call(app.context, 'credentials.signList', { id }));
      expect(await call(app.context, 'credentials.listFiles', { id })).toHaveLength(2);
      expect(await verdictOf(issued)).toBe('invalid');
    });
  });

  it('begins another list behind the same proxy when one is full', async () => {
    const before = await app.issue();
    sql('UPDATE status_list SET used = ?', LIST_CAPACITY);
    const after = await app.issue();
    expect(after.statusListId).not.toBe(before.statusListId);
    expect([after.review.transactionCount, await verdictOf(after)]).toEqual([0, 'valid']);
  });
});

describe('as static files', () => {
  let host: Awaited<ReturnType<typeof staticHost>>;
  const as = 'college';
  const upload = () => app.workspace.ok('status-list', 'export', 'public', '--as', as);

  beforeAll(async () => {
    await app.accredit(as);
    host = await staticHost(app.workspace, app.workspace.path('public'));
  });

  it('registers no proxy until the list is hosted', async () => {
    const add = ['proxy', 'add', '--as', as, '--prefix', `${host.url}/`];
    const early = await app.workspace.run([...add, '--yes']);
    expect([early.status, early.stderr]).toEqual([1, expect.stringMatching(/no such file[^]*status-list export/)]);
    await upload();
    await app.workspace.ok(...add);
    expect(await app.workspace.ok('proxy', 'list', '--as', as)).toMatchObject([
      { prefix: host.url, lastTest: { passed: true } },
    ]);
    expect(await call(app.context, 'credentials.statusLists', { as })).toMatchObject([{ state: 'published' }]);
  });

  it('does not call a revocation published until the host serves it', async () => {
    const issued = await app.issue({ as });
    const { status, records, stderr } = await app.workspace.run(['credential', 'revoke', issued.id, '--yes', '--json']);
    expect([status, records()[0].published, await verdictOf(issued)]).toEqual([3, false, 'valid']);
    expect(stderr).toContain('still serves another version');
    await upload();
    expect(await app.workspace.ok('status-list', 'check', '--as', as)).toMatchObject([{ state: 'published' }]);
    expect(await verdictOf(issued)).toBe('invalid');
  });

  it('explains each way in which an address fails its test', async () => {
    const [{ id }] = (await call(app.context, 'credentials.statusLists', { as: 'university' })) as any;
    await app.workspace.ok('status-list', 'export', 'public', id);
    const { token } = await app.issue({ as });
    const answers: [RequestListener | undefined, RegExp][] = [
      [(_request, response) => response.writeHead(302, { location: '/elsewhere' }).end(), /redirect/],
      [(_request, response) => response.writeHead(401).end(), /wants credentials/],
      [(request) => request.destroy(), /connection was cut/],
      [(_request, response) => response.end('<!doctype html>'), /web page/],
      [(_request, response) => response.end(JSON.stringify({ token })), /bare token/],
      [(_request, response) => response.end(token), /not a status list/],
      [undefined, /not by college/],
    ];
    for (const [answer, reason] of answers) {
      host.answer = answer;
      const test = await call(app.context, 'proxies.test', {
        as,
        prefix: host.url,
        testSuffix: `${id}-revocation.jwt`,
      });
      expect([test.passed, test.steps.at(-1)?.message]).toEqual([false, expect.stringMatching(reason)]);
    }
  });

  it.each([
    [{ prefix: 'http://status.example' }, /only https/],
    [{ prefix: 'https://status.example/?key=1' }, /query/],
    [{ prefix: 'https://user:secret@status.example' }, /anyone can read it/],
    [{ prefix: 'status.example' }, /not a URL/],
  ])('refuses %j before contacting it', (settings, reason) =>
    expect(call(app.context, 'proxies.add', { as, ...settings })).rejects.toThrow(reason),
  );

  it('moves to another host without touching a credential, warns of headers, and is removed', async () => {
    const issued = await app.issue({ as });
    const { proxyId } = (await call(app.context, 'proxies.list', { as })).items[0]!;
    const update = (settings: object) => call(app.context, 'proxies.update', { as, proxyId, ...settings });
    await expect(update({ headers: ['X-Api-Key: 1'] })).rejects.toThrow(/only the headers/);
    await expect(update({ prefix: (await staticHost(app.workspace, app.workspace.folder)).url })).rejects.toThrow(
      /no such file/,
    );

    const second = await staticHost(app.workspace, app.workspace.path('public'));
    const review = await update({ prefix: second.url, headers: ['cache-control: no-cache'] });
    expect(review.warnings).toEqual([expect.stringContaining('Headers are public')]);
    await approved(app.context, review);
    host.answer = (request) => request.destroy();
    expect(await verdictOf(issued)).toBe('valid');
    expect(await call(app.context, 'credentials.statusLists', { as })).toMatchObject([
      { prefix: second.url, state: 'published' },
    ]);

    const removal = await call(app.context, 'proxies.remove', { as, proxyId: proxyId.slice(0, 10) });
    expect(removal).toMatchObject({ confirmText: as, warnings: [expect.stringContaining('2 credentials in force')] });
    await approved(app.context, removal);
    expect(await verdictOf(issued)).not.toBe('valid');
  });
});

describe('on the gateway', () => {
  it('is served from the workspace as soon as it is signed, and by a replica that has only the database', async () => {
    await app.accredit('academy');
    const env = { TRUSTDESK_DATABASE_URL: `sqlite:${app.workspace.path('shared.db')}` };
    const { url } = await app.workspace.serve(['serve', '--port', '0'], env);
    await app.workspace.ok('proxy', 'add', '--as', 'academy', '--prefix', `${url}/status`);
    const issued = await app.issue({ as: 'academy' });
    expect(await app.change('revoke', issued.id)).toMatchObject({ published: true });
    expect(await verdictOf(issued)).toBe('invalid');

    const replica = await new Workspace(env).serve(['serve', '--port', '0']);
    const served = (base: string, name = `${issued.statusListId}-revocation.jwt`) => fetch(`${base}/status/${name}`);
    expect(await (await served(replica.url)).text()).toBe(await (await served(url)).text());
    expect((await served(url, '..%2Fworkspace.db')).status).toBe(404);
  });

  it('is sent to a gateway elsewhere, which takes it only with the admin token', async () => {
    await app.accredit('institute');
    const TRUSTDESK_ADMIN_TOKEN = 'an-admin-token-that-is-long-enough';
    const { url } = await new Workspace({ TRUSTDESK_ADMIN_TOKEN }).serve(['serve', '--port', '0']);
    const run = (token: string, ...args: string[]) =>
      app.workspace.run([...args, '--yes'], { env: { TRUSTDESK_GATEWAY_URL: url, TRUSTDESK_ADMIN_TOKEN: token } });
    expect(
      (await run(TRUSTDESK_ADMIN_TOKEN, 'proxy', 'add', '--as', 'institute', '--prefix', `${url}/status`)).status,
    ).toBe(0);
    const issued = await app.issue({ as: 'institute' });

    const refused = await run('not-the-token', 'credential', 'revoke', issued.id);
    expect([refused.status, refused.stderr]).toEqual([3, expect.stringContaining('did not accept the admin token')]);
    expect((await run(TRUSTDESK_ADMIN_TOKEN, 'credential', 'revoke', issued.id)).status).toBe(0);
    expect(await verdictOf(issued)).toBe('invalid');
  });
});
