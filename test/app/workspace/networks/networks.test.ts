import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { openVerifier } from '@app/verify/open-verifier';
import { readBaseUrl } from '@app/workspace/networks/base-url';
import { CURRENT_VERSIONS, OLDER_VERSIONS } from '@shared/network';
import { call } from '@wiring/dispatch';
import type { OpenOptions } from '@wiring/open-context';
import { contextOf } from '../../../support/context';
import { refusal } from '../../../support/refusal';
import { startSandbox, type TestSandbox } from '../../../support/sandbox';
import { stubServer, type StubReply } from '../../../support/stub-server';
import { Workspace } from '../../../support/workspace';

const DID = 'did:ebsi:zYcXJpGw4oxsrGXc5WdR3UA';
const EMPTY_LIST = { body: { items: [], total: 0, pageSize: 1 } };
const inHours = (hours: number) => () => new Date(Date.now() + hours * 3600_000);

let sandbox: TestSandbox;
beforeAll(async () => void (sandbox = await startSandbox()));

const networkAt = async (network: string, workspace = new Workspace(), options: OpenOptions = {}) =>
  (await contextOf(workspace, { network, ...options })).network;

/** Serves the lists of some APIs, such as `did-registry/v4`, and nothing else. */
const serving = (apis: Record<string, StubReply>) =>
  stubServer(({ url }) => apis[url.split('/').slice(1, 3).join('/')]);

describe('a base URL', () => {
  it.each([
    ' HTTPS://Registry.Example:443/ ',
    'https://registry.example/trusted-issuers-registry/v5',
    `https://registry.example/did-registry/v4/identifiers/${DID}?valid-at=2024`,
  ])('has one spelling: %s', (text) => expect(readBaseUrl(text)).toBe('https://registry.example'));

  it.each(['file:///etc', 'https://', 'https://user:secret@registry.example', 'https://registry.example/?x'])(
    'cannot be %s',
    (text) => expect(() => readBaseUrl(text)).toThrow(expect.objectContaining({ code: 'NETWORK_UNKNOWN' })),
  );

  it("is recognised as one of EBSI's networks, or as the workspace's own sandbox", async () => {
    const offline = { offline: true };
    expect(await networkAt('https://api.ebsi.eu/', undefined, offline)).toMatchObject({ kind: 'production' });
    expect(await networkAt('https://api-pilot.ebsi.eu', undefined, offline)).toMatchObject({
      name: 'pilot',
      chainId: 6179,
    });
    expect(await networkAt(sandbox.baseUrl, sandbox.workspace)).toMatchObject({ id: 'sandbox', kind: 'sandbox' });
  });
});

describe('API versions', () => {
  it('are detected on a sandbox of either generation', async () => {
    const versions = { ...CURRENT_VERSIONS, timestamp: 'v5', trackAndTrace: 'v2' } as const;
    for (const served of [versions, OLDER_VERSIONS]) {
      const { baseUrl } = await startSandbox(new Workspace(), { versions: served });
      expect((await networkAt(baseUrl)).versions).toEqual(served);
    }
  });

  it('are detected on a server that has records but no lists', async () => {
    const { url, requests } = await stubServer((request) =>
      request.url.startsWith('/trusted-issuers-registry/v4/issuers/')
        ? { status: 404, body: { title: 'Issuer Not Found' } }
        : undefined,
    );
    expect((await networkAt(url)).versions).toEqual(OLDER_VERSIONS);
    expect(requests.filter((request) => !request.startsWith('GET '))).toEqual([]);
  });

  it('are remembered, and need no socket offline', async () => {
    const workspace = new Workspace();
    const { url, requests } = await serving({ 'trusted-issuers-registry/v4': EMPTY_LIST });
    expect((await networkAt(url, workspace, { offline: true })).versions).toEqual(CURRENT_VERSIONS);
    expect(requests).toEqual([]);
    const first = await networkAt(url, workspace);
    requests.length = 0;
    expect(await networkAt(`${url}/`, workspace)).toEqual(first);
    expect(await networkAt(url, workspace, { offline: true, now: inHours(100) })).toEqual(first);
    expect(requests).toEqual([]);
  });

  it('stay as they were when a newer generation appears beside them, and follow when they are gone', async () => {
    const workspace = new Workspace();
    const apis: Record<string, StubReply> = { 'trusted-issuers-registry/v4': EMPTY_LIST };
    const { url } = await serving(apis);
    await call(await contextOf(workspace, { network: url }), 'networks.pinRoot', { root: DID });
    const first = await networkAt(url, workspace);
    apis['trusted-issuers-registry/v5'] = EMPTY_LIST;
    expect(await networkAt(url, workspace, { now: inHours(2) })).toEqual(first);
    delete apis['trusted-issuers-registry/v4'];
    const moved = await networkAt(url, workspace, { now: inHours(4) });
    expect(moved.versions).toEqual(CURRENT_VERSIONS);
    expect(moved.id).not.toBe(first.id);
    expect(moved.pinnedRoots).toEqual([DID]);
  });

  it('do not fall back to the older generation because the newer one is failing', async () => {
    const { url } = await serving({
      'trusted-issuers-registry/v5': { status: 503 },
      'trusted-issuers-registry/v4': EMPTY_LIST,
    });
    expect((await networkAt(url)).versions).toEqual(CURRENT_VERSIONS);
  });
});

describe('profiles', () => {
  it('are added, selected and removed, and share their data with their base URL', async () => {
    const workspace = new Workspace();
    const [{ did }] = await workspace.ok('identity', 'create', 'college', '--network', sandbox.baseUrl);
    await workspace.ok('network', 'add', 'partner', sandbox.baseUrl);
    await workspace.ok('network', 'use', 'PARTNER');
    expect(await workspace.ok('identity', 'export', 'college')).toMatchObject([{ did }]);
    expect((await workspace.run(['network'])).stdout).toMatch(/^\*\s+partner\s+custom\s+current/m);
    expect((await workspace.run(['network', 'remove', 'partner'])).stderr).toMatch(
      /partner .* selected[^]*\(INVALID_INPUT\)/,
    );
    await workspace.ok('network', 'use', 'sandbox');
    await workspace.ok('network', 'remove', 'partner');
    expect(await workspace.run(['network', 'show', '--network', 'partner'])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/sandbox, core-pilot[^]*\(NETWORK_UNKNOWN\)/),
    });
  });

  it('are refused with the cause', async () => {
    const context = await contextOf();
    const add = (input: object) => call(context, 'networks.add', { name: 'x', baseUrl: sandbox.baseUrl, ...input });
    await expect(add({ name: 'Pilot' })).rejects.toMatchObject({ code: 'NETWORK_EXISTS' });
    await expect(add({ name: '../x' })).rejects.toMatchObject(refusal('INVALID_INPUT', 'name'));
    await expect(add({ versions: { didRegistry: 'v9' } })).rejects.toMatchObject(
      refusal('INVALID_INPUT', /DID Registry v4 and v5.*v9/),
    );
    await expect(add({ baseUrl: (await serving({})).url })).rejects.toMatchObject(refusal('REPLY_UNUSABLE', 'none of'));
    await expect(call(context, 'networks.remove', { name: 'pilot' })).rejects.toMatchObject(
      refusal('INVALID_INPUT', 'built in'),
    );
  });

  it('that several processes add at once are all kept', async () => {
    const workspace = new Workspace();
    const names = ['a', 'b', 'c', 'd'];
    await Promise.all(
      names.map((name) => workspace.ok('network', 'add', name, sandbox.baseUrl, '--generation', 'older')),
    );
    const added = (await workspace.ok('network', 'list')).filter((network) => network.added);
    expect(added.map(({ name }) => name).sort()).toEqual(names);
  });

  it.each([
    ['{"version":1,', 'DATABASE_CORRUPT'],
    [
      '{"version":1,"selected":"sandbox","profiles":[],"pinnedRoots":{"sandbox":"x"},"detected":{}}',
      'DATABASE_CORRUPT',
    ],
    ['{"version":2}', 'DATABASE_TOO_NEW'],
  ])('are never guessed from the file %s', async (content, code) => {
    const workspace = new Workspace();
    await contextOf(workspace);
    const file = path.join(workspace.home, 'networks.json');
    writeFileSync(file, content);
    await expect(contextOf(workspace)).rejects.toMatchObject({ code });
    expect(readFileSync(file, 'utf8')).toBe(content);
  });
});

describe('pins', () => {
  it('of roots belong to one base URL, and count at once', async () => {
    const workspace = new Workspace();
    const context = await contextOf(workspace, { network: sandbox.baseUrl });
    await call(context, 'networks.pinRoot', { root: ` ${DID} ` });
    expect(context.network.pinnedRoots).toEqual([DID]);
    expect((await networkAt(sandbox.baseUrl, workspace)).pinnedRoots).toEqual([DID]);
    expect((await networkAt('sandbox', workspace)).pinnedRoots).toEqual([]);
    await expect(call(context, 'networks.pinRoot', { root: DID.slice(0, -3) })).rejects.toMatchObject({
      kind: 'input',
    });
    expect(await workspace.ok('network', 'unpin-root', DID, '--network', sandbox.baseUrl)).toMatchObject([
      { roots: [] },
    ]);
  });

  it('of roots decide verdicts, also in a console or a gateway that ran before they changed', async () => {
    const { workspace } = sandbox;
    const [{ token }] = await workspace.ok('issue', '--as', 'university', '--to', 'student', '--type', 'Diploma');
    const context = await contextOf(workspace);
    const [kept, reusing] = [await openVerifier(context), await openVerifier(context, { reuseMs: 600_000 })];
    async function expectVerdict(verdict: string) {
      expect(await call(context, 'verify.check', { text: token })).toMatchObject([{ verdict }]);
      expect(await kept.verify(token, { now: new Date() })).toMatchObject({ verdict });
      await expect
        .poll(() => reusing.verify(token, { now: new Date() }), { timeout: 30_000 })
        .toMatchObject({ verdict });
    }
    await expectVerdict('valid');
    await workspace.ok('network', 'pin-root', DID);
    await expectVerdict('invalid');
    await call(context, 'networks.pinRoot', { root: 'root' });
    await expectVerdict('valid');
  });

  it('of contracts change all together or not at all', async () => {
    const context = await contextOf(undefined, { network: sandbox.baseUrl });
    const contracts = { issuersRegistry: '0x5C87455c82617579A10AD39C2DB3e60E846E7267' };
    await expect(call(context, 'networks.pin', { chainId: 5, contracts })).rejects.toMatchObject(
      refusal('INVALID_INPUT', 'checksum'),
    );
    expect((await call(context, 'networks.pins', {})).chainId).toBeUndefined();
  });
});

describe('the connection test', () => {
  const testOf = async (network: string, options?: OpenOptions) =>
    call(await contextOf(undefined, options), 'networks.test', { network });

  it('passes on the sandbox, until a contract is pinned that is not there', async () => {
    expect(await testOf(sandbox.baseUrl)).toMatchObject({ canRead: true, canWrite: true });
    const workspace = new Workspace();
    await workspace.ok(
      'network',
      'pin',
      '--contract',
      `did-registry=0x${'42'.repeat(20)}`,
      '--network',
      sandbox.baseUrl,
    );
    expect(await workspace.run(['network', 'test', sandbox.baseUrl])).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('No contract is at 0x4242'),
    });
  });

  it('says that a read-only server is enough for verifying', async () => {
    const { url } = await serving({ 'trusted-issuers-registry/v5': EMPTY_LIST, 'did-registry/v5': EMPTY_LIST });
    expect(await testOf(url)).toMatchObject({
      canRead: true,
      canWrite: false,
      summary: expect.stringContaining('verifying'),
    });
  });

  it('notices a wrong clock', async () => {
    const { canWrite, checks } = await testOf(sandbox.baseUrl, { now: inHours(1) });
    expect(canWrite).toBe(false);
    expect(checks).toContainEqual(
      expect.objectContaining({ subject: 'Clock', message: expect.stringContaining('ahead') }),
    );
  });

  it('names the version that is served instead, and exits with 3', async () => {
    const workspace = new Workspace();
    const { url } = await serving({ 'trusted-issuers-registry/v4': EMPTY_LIST, 'did-registry/v4': EMPTY_LIST });
    await workspace.ok('network', 'add', 'partner', url, '--generation', 'current');
    expect(await workspace.run(['network', 'test', 'partner'])).toMatchObject({
      status: 3,
      stdout: expect.stringContaining('It is not served, but v4 is.'),
    });
  });
});
