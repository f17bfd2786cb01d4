import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { afterEach, beforeAll, describe, expect, it } from 'vitest';
import { openEvidence } from '@app/mirror/evidence/open-evidence';
import { closeMirror, mirrorOf, mirrorPath } from '@app/mirror/mirror-database';
import { OLDER_VERSIONS } from '@shared/network';
import { call } from '@wiring/dispatch';
import { contextOf } from '../../support/context';
import { auditorOf, contentOf, findingsOf } from '../../support/registry';
import { Organisation, startSandbox, type TestSandbox } from '../../support/sandbox';
import { Workspace } from '../../support/workspace';

const total = (counts: Record<string, number>, pattern = /./) =>
  Object.entries(counts).reduce((sum, [request, count]) => sum + (pattern.test(request) ? count : 0), 0);

let sandbox: TestSandbox;
beforeAll(async () => void (sandbox = await startSandbox(undefined, { issuers: 120 })));
afterEach(() => sandbox.faults());

async function undisturbed() {
  const auditor = await auditorOf(sandbox);
  return { ...auditor, result: await auditor.sync(), content: contentOf(auditor.context) };
}

describe('a sync', () => {
  it('mirrors every issuer, revision, DID document, schema, proxy and status list, asking for each once', async () => {
    const { sync } = await auditorOf(sandbox);
    let counts!: Awaited<ReturnType<typeof sync>>['counts'];
    const requests = await sandbox.countRequests(async () => ({ counts } = await sync()));
    expect(counts).toMatchObject({ issuers: 121, didDocuments: 121, statusLists: counts.proxies });
    expect(counts.proxies).toBeGreaterThan(20);
    expect(counts.schemas).toBeGreaterThan(3);
    expect(counts.revisions).toBeGreaterThan(2 * counts.attributes);
    const repeated = Object.keys(requests).filter((request) => requests[request]! > 1);
    expect(repeated.filter((request) => !/\/(issuers|identifiers|schemas)\?page|eth_get/.test(request))).toEqual([]);
  });

  it('asks for no history again unless an attribute has changed', async () => {
    const { sync, context } = await undisturbed();
    const lastId = mirrorOf(context).records.lastId();
    expect(total(await sandbox.countRequests(sync), /attributes/)).toBe(0);
    expect(mirrorOf(context).records.lastId()).toBe(lastId);

    const { issuer } = await sandbox.chain();
    await sync();
    await sandbox.revoke(issuer);
    expect(total(await sandbox.countRequests(sync), /attributes/)).toBe(1);
  });

  it('survives 429s, 500s and dropped connections, and ends equal to an undisturbed one', async () => {
    const { content } = await undisturbed();
    const { sync, context } = await auditorOf(sandbox);
    await sandbox.faults({
      requests: [
        { answer: 429, every: 13 },
        { answer: 500, every: 11 },
        { answer: 'drop', every: 17 },
        { answer: 'drop-reply', every: 19 },
      ],
    });
    expect((await sync()).gaps).toEqual([]);
    expect(contentOf(context)).toEqual(content);
  });

  it('waits for as long as a 429 asks', async () => {
    const { sync } = await auditorOf(sandbox);
    await sandbox.faults({ requests: [{ answer: 429, match: '/schemas?', times: 1, retryAfterSeconds: 4 }] });
    const { startedAt, finishedAt } = await sync();
    expect(Date.parse(finishedAt) - Date.parse(startedAt)).toBeGreaterThanOrEqual(4000);
  });

  it('goes on after kill -9, and until then is not taken for complete', async () => {
    const { content, result } = await undisturbed();
    const { workspace, context, sync } = await auditorOf(sandbox);
    await sandbox.faults({ latencyMs: 15 });
    const child = workspace.spawn(['sync', '--network', sandbox.baseUrl, '--concurrency', '4']);
    await expect
      .poll(() => mirrorOf(context).records.count('issuer'), { timeout: 60_000, interval: 20 })
      .toBeGreaterThan(30);
    expect((await call(context, 'registry.status', {})).unfinished?.running).toBe(true);
    child.kill('SIGKILL');
    await once(child, 'exit');

    expect(await call(context, 'registry.status', {})).toMatchObject({
      syncedAt: undefined,
      unfinished: { running: false },
    });
    const offline = await openEvidence(context, { offline: true });
    expect((await offline.issuer(sandbox.generated(119).did)).state).toBe('unavailable');
    await expect(call(context, 'audit.run', {})).rejects.toMatchObject({ code: 'MIRROR_EMPTY' });

    await sandbox.faults();
    const resumed = await sync();
    expect(resumed.resumed).toBe(true);
    expect(resumed.requests).toBeLessThan(result.requests - 30);
    expect(contentOf(context)).toEqual(content);
  });

  it('stores a large registry from a worker, and keeps what it had read when cancelled', async () => {
    const large = await startSandbox(undefined, { issuers: 260 });
    const { context, sync } = await auditorOf(large);
    const controller = new AbortController();
    const task = { signal: controller.signal, progress: ({ done = 0 }) => void (done > 100 && controller.abort()) };
    await expect(call(context, 'registry.sync', {}, task)).rejects.toMatchObject({ code: 'CANCELLED' });
    expect(mirrorOf(context).records.count('issuer')).toBeGreaterThan(100);
    expect(await sync()).toMatchObject({ resumed: true, counts: { issuers: 261, didDocuments: 261 } });
    const { prepare, ledger } = mirrorOf(context);
    const undated = prepare(
      "SELECT id FROM record WHERE kind IN ('attribute', 'did', 'issuer', 'proxy') AND event_id IS NULL",
    );
    expect([undated.all(), ledger.due(Date.now())]).toEqual([[], []]);
    expect(await findingsOf(context)).toEqual([]);
  });

  it('can be cancelled, and reports progress', async () => {
    const { context } = await auditorOf(sandbox);
    const controller = new AbortController();
    const task = { signal: controller.signal, progress: ({ done = 0 }) => void (done > 20 && controller.abort()) };
    await expect(call(context, 'registry.sync', {}, task)).rejects.toMatchObject({ code: 'CANCELLED' });
    expect((await call(context, 'registry.status', {})).syncedAt).toBeUndefined();
  });

  it('leaves the last good mirror as it was when the registry fails, and exits 3', async () => {
    const { run, context, content, result } = await undisturbed();
    await sandbox.faults({ requests: [{ answer: 503, match: '/issuers/did' }] });
    const { status, records } = await run('sync', '--full');
    expect([status, records()[0].error.code]).toEqual([3, 'SYNC_INCOMPLETE']);
    expect(contentOf(context)).toEqual(content);
    expect(await call(context, 'registry.status', {})).toMatchObject({
      syncedAt: result.finishedAt,
      unfinished: { error: expect.stringContaining('503') },
    });
  });

  it('does not turn an outage that lasts into gaps', async () => {
    const small = await startSandbox();
    await small.chain();
    const { sync, context } = await auditorOf(small);
    await sync();
    const content = contentOf(context);
    for (const answer of [400, 500, 500]) {
      await small.faults({ requests: [{ answer, match: '/issuers/did' }] });
      await expect(sync({ full: true })).rejects.toMatchObject({ code: 'SYNC_INCOMPLETE' });
    }
    expect(contentOf(context)).toEqual(content);
  });

  it('does not believe a 404 for what the registry lists, as EBSI answers when its ledger fails', async () => {
    const { sync, context, content } = await undisturbed();
    const { did } = sandbox.generated(1);
    const paths = [`/issuers/${did}?version`, `/issuers/${did}/`, `/identifiers/${did}`];
    await sandbox.faults({ requests: paths.map((match) => ({ answer: 404, match, times: 1 })) });
    expect(await sync({ full: true })).toMatchObject({ changes: 0, gaps: [] });
    expect(contentOf(context)).toEqual(content);
  });

  it('keeps as a gap what the registry fails on in two syncs running, until it is served again', async () => {
    const { sync, context } = await auditorOf(sandbox);
    const { did } = sandbox.generated(50);
    await sandbox.faults({ requests: [{ answer: 500, match: `/identifiers/${did}` }] });
    await expect(sync()).rejects.toMatchObject({ code: 'SYNC_INCOMPLETE', message: expect.stringContaining(did) });
    expect((await sync()).gaps).toEqual([expect.stringContaining(did)]);
    expect((await (await openEvidence(context, { offline: true })).didDocument(did)).state).toBe('unavailable');
    expect(await findingsOf(context)).toMatchObject([{ rule: 'not-checked', did }]);

    await sandbox.faults();
    expect((await sync()).gaps).toEqual([]);
    expect(await findingsOf(context)).toEqual([]);
  });

  it('takes in issuers that arrive while it runs', async () => {
    const { tao } = await sandbox.chain();
    const { context } = await auditorOf(sandbox);
    await sandbox.faults({ latencyMs: 10 });
    let arrival: ReturnType<TestSandbox['accredit']> | undefined;
    const progress = ({ done = 0 }) => void (done > 0 && (arrival ??= sandbox.accredit(tao)));
    await call(context, 'registry.sync', { concurrency: 8 }, { signal: new AbortController().signal, progress });
    expect(await call(context, 'registry.organisation', { did: (await arrival)!.did })).toMatchObject({
      roles: ['TI'],
      presence: 'registered',
    });
  });

  it('lets two syncs at once both finish', async () => {
    const { run, context } = await auditorOf(sandbox);
    expect((await Promise.all([run('sync'), run('sync')])).map(({ status }) => status)).toEqual([0, 0]);
    expect(contentOf(context)).toEqual((await undisturbed()).content);
  });

  it('rebuilds a damaged mirror, and keeps the workspace', async () => {
    const { context, run, content } = await undisturbed();
    const { did } = sandbox.generated(3);
    await call(context, 'registry.annotate', { did, name: 'Kept' });
    closeMirror(context);
    writeFileSync(mirrorPath(context), readFileSync(mirrorPath(context)).fill(0x55, 4096));

    expect((await run('audit')).records()[0].error).toMatchObject({
      code: 'MIRROR_CORRUPT',
      remedy: expect.stringContaining('--rebuild'),
    });
    expect((await run('sync', '--rebuild')).status).toBe(0);
    expect(contentOf(context)).toEqual(content);
    expect(await call(context, 'registry.names', { dids: [did] })).toMatchObject([{ name: 'Kept' }]);
    expect(readdirSync(context.dataFolder).filter((name) => name.endsWith('.old.db'))).toHaveLength(1);
  });

  it('notices an earlier revision that was rewritten, when asked for a full sync', async () => {
    const { issuer, root } = await sandbox.chain();
    const { sync, context } = await undisturbed();
    const reserved = { ...issuer.revision, body: '', tao: root.did };
    await sandbox.plant({ erase: [{ attributeId: issuer.attributeId }], revisions: [reserved, issuer.revision] });
    await sync({ full: true });
    expect(await findingsOf(context)).toMatchObject([{ rule: 'history-rewritten', did: issuer.did }]);
  });
});

describe('a sync of a registry with junk', () => {
  it('keeps it, flags it and goes on', async () => {
    const junkyard = await startSandbox();
    const { tao } = await junkyard.chain();
    const organisation = await junkyard.register(new Organisation('mixed'));
    const sound = await junkyard.accredit(tao, { organisation });
    await junkyard.accredit(tao, { organisation, filed: { body: 'x'.repeat(9_000_000) } });
    const odd = await junkyard.accredit(tao, { filed: { body: 'a.b.c\u0000\u202e' } });
    await junkyard.plant({
      proxies: [
        { did: odd.did, data: 'not JSON' },
        { did: odd.did, data: '{"prefix":7,"headers":[]}' },
      ],
    });

    const { sync, context } = await auditorOf(junkyard);
    expect((await sync()).gaps).toContainEqual(expect.stringContaining(organisation.did));
    expect((await call(context, 'registry.path', { attributeId: sound.attributeId })).at(-1)?.state).toBe('active');
    expect(await call(context, 'registry.organisation', { did: odd.did })).toMatchObject({
      accreditations: [{ state: 'broken', body: 'a.b.c\u0000\u202e' }],
    });
    const rules = (await findingsOf(context)).map(({ rule }) => rule);
    expect(new Set(rules)).toEqual(new Set(['junk-attribute', 'not-checked', 'proxy-failing']));
  });
});

describe.each([
  ['the older generation', { versions: OLDER_VERSIONS }],
  ['the replies of 2023', { issuerReplies: 'earlier' as const }],
])('a sync of %s', (_name, options) => {
  it('knows each attribute by its first id, also after a revocation', async () => {
    const other = await startSandbox(undefined, options);
    const { tao, issuer } = await other.chain();
    await other.revoke(tao);
    const { sync, context } = await auditorOf(other);
    await sync();
    expect(await findingsOf(context)).toMatchObject([
      { rule: 'parent-revoked', attributeId: issuer.attributeId.slice(2) },
    ]);
  });
});

describe('a sync of a server that serves only some read routes', () => {
  it('names what it could not list, and still follows the chain', async () => {
    const plain = await startSandbox();
    const { tao, issuer } = await plain.chain();
    await plain.revoke(tao);
    const server = createServer(async (request, response) => {
      const isServed = !/revisions|version=|\/identifiers\?|\/proxies/.test(request.url!);
      const reply = isServed
        ? await fetch(plain.baseUrl + request.url, { headers: { accept: request.headers.accept ?? '*/*' } })
        : undefined;
      response.writeHead(reply?.status ?? 404).end(await reply?.text());
    }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const workspace = new Workspace();
    workspace.cleanups.push(() => server.close().closeAllConnections());
    const context = await contextOf(workspace, {
      network: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    });

    expect((await call(context, 'registry.sync', {})).gaps).toContainEqual(expect.stringContaining('list of DIDs'));
    const path = await call(context, 'registry.path', { attributeId: issuer.attributeId });
    expect(path.slice(-2).map(({ did, state }) => [did, state])).toEqual([
      [tao.did, 'revoked'],
      [issuer.did, 'broken'],
    ]);
    const offline = await openEvidence(context, { offline: true });
    expect((await offline.didDocument(new Organisation('unlisted').did)).state).toBe('unavailable');
  });
});
