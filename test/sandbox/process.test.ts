import { once } from 'node:events';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { createSandboxPort } from '@wiring/sandbox-port';
import { startSandbox } from '../support/sandbox';
import { Workspace } from '../support/workspace';
import { clientOf } from './client';

/** This route does not count as a use, so asking does not keep the sandbox alive. */
const answers = (url: string) =>
  fetch(`${url}/_sandbox`).then(
    () => true,
    () => false,
  );
const untilGone = (url: string) => vi.waitFor(async () => expect(await answers(url)).toBe(false), { timeout: 20_000 });
const statusOf = async (workspace: Workspace) => (await workspace.ok('sandbox', 'status'))[0];
const issuerCount = async (url: string) =>
  ((await (await fetch(`${url}/trusted-issuers-registry/v5/issuers`)).json()) as any).total;
const instanceFile = ({ home }: Workspace) => path.join(home, 'sandbox', 'instance.json');

async function otherProgram(workspace: Workspace, port = 0) {
  const server = createServer((_request, response) => response.end('hello'));
  await once(server.listen(port, '127.0.0.1'), 'listening');
  workspace.cleanups.push(() => server.close());
  return { server, port: (server.address() as AddressInfo).port };
}

describe("the sandbox's process", () => {
  it('is started once by several that want it at the same moment', async () => {
    const { home, env } = new Workspace();
    const statuses = await Promise.all(Array.from({ length: 4 }, () => createSandboxPort(home, env).configure({})));
    expect(new Set(statuses.map(({ baseUrl, pid }) => `${baseUrl} ${pid}`)).size).toBe(1);
  });

  it('comes back from kill -9 with its address, its ledger and its tokens', async () => {
    const sandbox = await startSandbox();
    const client = clientOf(sandbox);
    const { tao, issuer } = await sandbox.chain();
    const { write } = await client.as(tao.organisation, 'issuersRegistry', 'tir_write');
    const set = (issuerType: number) =>
      write('setAttributeMetadata', {
        did: issuer.did,
        revisionId: issuer.attributeId,
        issuerType,
        taoDid: tao.did,
        attributeIdTao: tao.attributeId,
      });
    expect(await set(4)).toBe('ok');
    process.kill((await sandbox.port.status()).pid!, 'SIGKILL');
    await untilGone(sandbox.baseUrl);

    await sandbox.port.ensureRunning();
    const { attribute } = await client.read(
      'issuersRegistry',
      `/issuers/${issuer.did}/attributes/${issuer.attributeId}`,
    );
    expect([attribute.issuerType, await set(3)]).toEqual(['Revoked', 'ok']);
  });

  it('exits when its folder is gone', async () => {
    const { baseUrl, workspace } = await startSandbox();
    rmSync(workspace.home, { recursive: true, maxRetries: 5 });
    await untilGone(baseUrl);
  });

  it('does not take another program on its port for itself', async () => {
    const { port, baseUrl, workspace } = await startSandbox();
    await port.stop();
    await otherProgram(workspace, Number(new URL(baseUrl).port));
    await expect(port.ensureRunning()).rejects.toMatchObject({ code: 'SANDBOX_PORT_TAKEN' });
  });

  it('opens its control routes to its own workspace only', async () => {
    const { baseUrl } = await startSandbox();
    const response = await fetch(`${baseUrl}/_sandbox/genesis`, {
      method: 'POST',
      body: '{}',
      headers: { authorization: 'Bearer guess' },
    });
    expect(response.status).toBe(401);
  });

  it('says that its ledger or its instance file is damaged, and can then be reset', async () => {
    const { port, workspace } = await startSandbox();
    await port.stop();
    writeFileSync(
      path.join(workspace.home, 'sandbox', 'ledger.db'),
      'not a database, but long enough to be read as one',
    );
    await expect(port.ensureRunning()).rejects.toMatchObject({ code: 'SANDBOX_DAMAGED' });
    writeFileSync(instanceFile(workspace), readFileSync(instanceFile(workspace), 'utf8').slice(0, 40));
    expect(await workspace.run(['sandbox', 'status'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('sandbox reset'),
    });
    await workspace.ok('sandbox', 'reset');
    expect((await port.configure({})).running).toBe(true);
  });
});

describe('trustdesk sandbox', () => {
  const workspace = new Workspace({ TRUSTDESK_SANDBOX_IDLE_SECONDS: '2' });
  let url: string;

  it('prints its address once the demo chain and the issuers are there, and is gone after Ctrl+C', async () => {
    const taken = await otherProgram(workspace);
    const port = String(taken.port);
    expect(await workspace.run(['sandbox', '--port', port])).toMatchObject({
      status: 3,
      stderr: expect.stringContaining('another port'),
    });
    await once(taken.server.close(), 'close');

    const served = await workspace.serve(['sandbox', '--port', port, '--issuers', '20']);
    ({ url } = served);
    expect([url, await issuerCount(url)]).toEqual([`http://127.0.0.1:${port}`, 24]);
    await served.stop();
    expect([served.child.exitCode, await answers(url)]).toEqual([0, false]);
  });

  it('refuses what it cannot be, naming the cause', async () => {
    writeFileSync(workspace.path('faults.json'), '{"requests":[{"answer":"explode"}]}');
    for (const [args, cause] of [
      [['--port', '1'], 'credentials embed'],
      [['--generation', 'older'], 'other generation'],
      [['--issuers', 'many'], 'whole number'],
      [['--faults', 'faults.json'], 'requests[0].answer'],
      [['--faults', 'absent.json'], 'no such file'],
      [['--network', 'pilot'], 'own sandbox'],
    ] as const) {
      expect(await workspace.run(['sandbox', ...args])).toMatchObject({
        status: 2,
        stdout: '',
        stderr: expect.stringContaining(cause),
      });
    }
  });

  it('outlives the command that started it while another uses it, and drops the faults of the one that left', async () => {
    writeFileSync(
      workspace.path('faults.json'),
      Buffer.from('\ufeff{\r\n"requests": [{"answer": 503, "match": "/policies"}]\r\n}', 'utf16le'),
    );
    const policies = async () => (await fetch(`${url}/trusted-policies-registry/v3/policies`)).status;
    const first = await workspace.serve(['sandbox']);
    const second = await workspace.serve(['sandbox', '--faults', 'faults.json']);
    const third = await workspace.serve(['sandbox']);
    first.child.kill('SIGKILL');
    expect([second.url, await policies()]).toEqual([url, 503]);
    await second.stop();
    expect(await policies()).toBe(200);
    expect(await workspace.run(['sandbox', 'reset', '--yes'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('SANDBOX_IN_USE'),
    });

    const ended = once(third.child, 'exit');
    await workspace.ok('sandbox', 'stop');
    expect([(await ended)[0], (await statusOf(workspace)).running]).toEqual([0, false]);
  });

  it('keeps its settings, and exits by itself when it is idle', async () => {
    await workspace.ok('sandbox', '--detach', '--timestamp', 'v5');
    expect(await issuerCount(url)).toBe(24);
    await untilGone(url);
    expect(await statusOf(workspace)).toMatchObject({ running: false, url, versions: { timestamp: 'v5' } });
  });

  it('begins again after a reset, in the other generation if asked', async () => {
    const rootDid = async () => (await workspace.ok('identity', 'export', 'root'))[0].did;
    const before = await rootDid();
    expect((await workspace.run(['sandbox', 'reset'], { input: 'n\n' })).status).not.toBe(0);
    await workspace.ok('sandbox', 'reset');
    const [{ versions }] = await workspace.ok('sandbox', '--detach', '--generation', 'older');
    expect(versions.issuersRegistry).toBe('v4');
    expect(await rootDid()).not.toBe(before);
  });
});
