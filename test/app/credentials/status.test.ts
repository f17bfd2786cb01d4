import { writeFileSync } from 'node:fs';
import type { RequestListener } from 'node:http';
import { beforeAll, describe, expect, it } from 'vitest';
import { call } from '@app/dispatch';
import { workspaceDatabase } from '@app/workspace-database';
import { LIST_CAPACITY } from '@store/status-lists';
import { approved } from '../../support/jobs';
import { staticHost } from '../../support/static-host';
import { Workspace } from '../../support/workspace';
import { openDesk, type Desk } from './desk';

let desk: Desk;
beforeAll(async () => {
  desk = await openDesk();
});

const verdictOf = async ({ token }: { token: string }) => (await desk.verify(token)).verdict;
const sql = (statement: string, ...values: unknown[]) =>
  workspaceDatabase(desk.context)
    .prepare(statement)
    .run(...values);

describe('on the sandbox', () => {
  it('suspends, resumes and revokes one credential, and leaves its neighbour valid', async () => {
    const [one, neighbour] = [await desk.issue(), await desk.issue()];
    expect(await desk.change('suspend', one.id)).toMatchObject({ state: 'suspended', published: true });
    expect((await desk.verify(one.token)).summary).toMatch(/suspended/);
    await desk.change('resume', one.id);
    expect(await verdictOf(one)).toBe('valid');
    expect(await desk.change('revoke', one.id, 'Plagiarism')).toMatchObject({
      state: 'revoked',
      reason: 'Plagiarism',
      changes: [],
    });
    expect([await verdictOf(one), await verdictOf(neighbour)]).toEqual(['invalid', 'valid']);

    expect(await call(desk.context, 'credentials.changeStatus', { ids: [one.id], change: 'revoke' })).toBeNull();
    await expect(desk.change('resume', one.id)).rejects.toThrow(/final/);
    await expect(desk.change('revoke', (await desk.issue({ status: 'none' })).id)).rejects.toThrow(
      /without a status entry/,
    );
  });

  it("keeps the holder's name out of the journal", async () => {
    const { id } = await desk.issue({ fields: [['familyName', 'Noether']] });
    await desk.change('revoke', id);
    expect((await call(desk.context, 'jobs.journal', { limit: 1 })).items[0]?.why).toContain(id);
    expect((await call(desk.context, 'jobs.journal', { search: 'Noether' })).total).toBe(0);
  });

  it('loses no revocation when commands run at once', async () => {
    const issued = [await desk.issue(), await desk.issue(), await desk.issue()];
    writeFileSync(desk.workspace.path('first.jwt'), issued[0]!.token);
    const names = ['first.jwt', issued[1]!.id, issued[2]!.id.slice('urn:uuid:'.length, 20)];
    await Promise.all(names.map((name) => desk.workspace.ok('credential', 'revoke', name)));
    expect(await Promise.all(issued.map(verdictOf))).toEqual(['invalid', 'invalid', 'invalid']);
  });

  it('does not bring back what an older record of the workspace never knew to be revoked or suspended', async () => {
    const [revoked, suspended, next] = [await desk.issue(), await desk.issue(), await desk.issue()];
    await desk.change('revoke', revoked.id);
    await desk.change('suspend', suspended.id);
    sql(
      "UPDATE status_slot SET state = 'active', revision = 0 WHERE credential_id IN (?, ?)",
      revoked.id,
      suspended.id,
    );
    sql("UPDATE status_list SET signed_at = '2020-01-01T00:00:00.000Z'");

    await desk.change('revoke', next.id);
    expect(await Promise.all([revoked, suspended, next].map(verdictOf))).toEqual(['invalid', 'invalid', 'invalid']);
    await desk.change('resume', suspended.id);
    expect(await verdictOf(suspended)).toBe('valid');
  });

  describe('with a record from before a revocation', () => {
    async function forgotten() {
      const issued = await desk.issue();
      await desk.change('revoke', issued.id);
      sql("UPDATE status_slot SET state = 'active', revision = 0 WHERE credential_id = ?", issued.id);
      return issued;
    }

    it('keeps it through a rotation of the signing key', async () => {
      const issued = await forgotten();
      await approved(desk.context, call(desk.context, 'dids.rotate', { as: 'university', key: 'signing' }));
      expect(await verdictOf(issued)).toBe('invalid');
    });

    it('exports no list that lacks it', async () => {
      const issued = await forgotten();
      const id = issued.statusListId!;
      await expect(call(desk.context, 'credentials.listFiles', { id })).rejects.toMatchObject({
        code: 'STATUS_LIST_UNSIGNED',
      });
      await approved(desk.context, call(desk.context, 'credentials.signList', { id }));
      expect(await call(desk.context, 'credentials.listFiles', { id })).toHaveLength(2);
      expect(await verdictOf(issued)).toBe('invalid');
    });
  });

  it('begins another list behind the same proxy when one is full', async () => {
    const before = await desk.issue();
    sql('UPDATE status_list SET used = ?', LIST_CAPACITY);
    const after = await desk.issue();
    expect(after.statusListId).not.toBe(before.statusListId);
    expect([after.review.transactionCount, await verdictOf(after)]).toEqual([0, 'valid']);
  });
});

describe('as static files', () => {
  let host: Awaited<ReturnType<typeof staticHost>>;
  const as = 'college';
  const upload = () => desk.workspace.ok('status-list', 'export', 'public', '--as', as);

  beforeAll(async () => {
    await desk.accredit(as);
    host = await staticHost(desk.workspace, desk.workspace.path('public'));
  });

  it('registers no proxy until the list is hosted', async () => {
    const add = ['proxy', 'add', '--as', as, '--prefix', `${host.url}/`];
    const early = await desk.workspace.run([...add, '--yes']);
    expect([early.status, early.stderr]).toEqual([1, expect.stringMatching(/no such file[^]*status-list export/)]);
    await upload();
    await desk.workspace.ok(...add);
    expect(await desk.workspace.ok('proxy', 'list', '--as', as)).toMatchObject([
      { prefix: host.url, lastTest: { passed: true } },
    ]);
    expect(await call(desk.context, 'credentials.statusLists', { as })).toMatchObject([{ state: 'published' }]);
  });

  it('does not call a revocation published until the host serves it', async () => {
    const issued = await desk.issue({ as });
    const { status, records, stderr } = await desk.workspace.run([
      'credential',
      'revoke',
      issued.id,
      '--yes',
      '--json',
    ]);
    expect([status, records()[0].published, await verdictOf(issued)]).toEqual([3, false, 'valid']);
    expect(stderr).toContain('still serves another version');
    await upload();
    expect(await desk.workspace.ok('status-list', 'check', '--as', as)).toMatchObject([{ state: 'published' }]);
    expect(await verdictOf(issued)).toBe('invalid');
  });

  it('explains each way in which an address fails its test', async () => {
    const [{ id }] = (await call(desk.context, 'credentials.statusLists', { as: 'university' })) as any;
    await desk.workspace.ok('status-list', 'export', 'public', id);
    const { token } = await desk.issue({ as });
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
      const test = await call(desk.context, 'proxies.test', {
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
    expect(call(desk.context, 'proxies.add', { as, ...settings })).rejects.toThrow(reason),
  );

  it('moves to another host without touching a credential, warns of headers, and is removed', async () => {
    const issued = await desk.issue({ as });
    const { proxyId } = (await call(desk.context, 'proxies.list', { as })).items[0]!;
    const update = (settings: object) => call(desk.context, 'proxies.update', { as, proxyId, ...settings });
    await expect(update({ headers: ['X-Api-Key: 1'] })).rejects.toThrow(/only the headers/);
    await expect(update({ prefix: (await staticHost(desk.workspace, desk.workspace.folder)).url })).rejects.toThrow(
      /no such file/,
    );

    const second = await staticHost(desk.workspace, desk.workspace.path('public'));
    const review = await update({ prefix: second.url, headers: ['cache-control: no-cache'] });
    expect(review.warnings).toEqual([expect.stringContaining('Headers are public')]);
    await approved(desk.context, review);
    host.answer = (request) => request.destroy();
    expect(await verdictOf(issued)).toBe('valid');
    expect(await call(desk.context, 'credentials.statusLists', { as })).toMatchObject([
      { prefix: second.url, state: 'published' },
    ]);

    const removal = await call(desk.context, 'proxies.remove', { as, proxyId: proxyId.slice(0, 10) });
    expect(removal).toMatchObject({ confirmText: as, warnings: [expect.stringContaining('2 credentials in force')] });
    await approved(desk.context, removal);
    expect(await verdictOf(issued)).not.toBe('valid');
  });
});

describe('on the gateway', () => {
  it('is served from the workspace as soon as it is signed, and by a replica that has only the database', async () => {
    await desk.accredit('academy');
    const env = { TRUSTDESK_DATABASE_URL: `sqlite:${desk.workspace.path('shared.db')}` };
    const { url } = await desk.workspace.serve(['serve', '--port', '0'], env);
    await desk.workspace.ok('proxy', 'add', '--as', 'academy', '--prefix', `${url}/status`);
    const issued = await desk.issue({ as: 'academy' });
    expect(await desk.change('revoke', issued.id)).toMatchObject({ published: true });
    expect(await verdictOf(issued)).toBe('invalid');

    const replica = await new Workspace(env).serve(['serve', '--port', '0']);
    const served = (base: string, name = `${issued.statusListId}-revocation.jwt`) => fetch(`${base}/status/${name}`);
    expect(await (await served(replica.url)).text()).toBe(await (await served(url)).text());
    expect((await served(url, '..%2Fworkspace.db')).status).toBe(404);
  });

  it('is sent to a gateway elsewhere, which takes it only with the admin token', async () => {
    await desk.accredit('institute');
    const TRUSTDESK_ADMIN_TOKEN = 'an-admin-token-that-is-long-enough';
    const { url } = await new Workspace({ TRUSTDESK_ADMIN_TOKEN }).serve(['serve', '--port', '0']);
    const run = (token: string, ...args: string[]) =>
      desk.workspace.run([...args, '--yes'], { env: { TRUSTDESK_GATEWAY_URL: url, TRUSTDESK_ADMIN_TOKEN: token } });
    expect(
      (await run(TRUSTDESK_ADMIN_TOKEN, 'proxy', 'add', '--as', 'institute', '--prefix', `${url}/status`)).status,
    ).toBe(0);
    const issued = await desk.issue({ as: 'institute' });

    const refused = await run('not-the-token', 'credential', 'revoke', issued.id);
    expect([refused.status, refused.stderr]).toEqual([3, expect.stringContaining('did not accept the admin token')]);
    expect((await run(TRUSTDESK_ADMIN_TOKEN, 'credential', 'revoke', issued.id)).status).toBe(0);
    expect(await verdictOf(issued)).toBe('invalid');
  });
});
