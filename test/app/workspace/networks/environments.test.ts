import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { decodeJwt } from 'jose';
import { afterEach, beforeAll, describe, expect, it } from 'vitest';
import { nodeListInForce } from '@app/workspace/networks/node-list';
import { attributeUrl, schemaUrl } from '@ebsi/references';
import { CORE_VERSIONS } from '@shared/network';
import { DAY_MS } from '@shared/time';
import { SCHEMA_IDS } from '@trust/schemas/ids';
import { call } from '@wiring/dispatch';
import { contextOf } from '../../../support/context';
import { NODE_HOSTS, startEnvironment } from '../../../support/environment';
import { listTime } from '../../../support/node-list';
import { refusal } from '../../../support/refusal';
import { diplomaFrom } from '../../../support/registry';
import { startSandbox, type Accredited, type TestSandbox } from '../../../support/sandbox';
import { Workspace } from '../../../support/workspace';

const PREPROD = { baseUrl: 'ebsi:preprod', versions: CORE_VERSIONS };

let sandbox: TestSandbox;
let environment: Awaited<ReturnType<typeof startEnvironment>>;
let tao: Accredited;

beforeAll(async () => {
  sandbox = await startSandbox(new Workspace(), { versions: CORE_VERSIONS });
  environment = await startEnvironment(sandbox);
  ({ tao } = await sandbox.chain());
});
afterEach(() => environment.tampering.clear());

async function userOfPreprod() {
  const workspace = new Workspace({ ...environment.env, TRUSTDESK_PASSPHRASE: 'the vault of a test' });
  await workspace.ok('network', 'use', 'core-preprod');
  return workspace;
}

async function diplomaOf(issuer: Accredited) {
  const accreditationUrl = attributeUrl(PREPROD, issuer.did, issuer.attributeId);
  return diplomaFrom(sandbox, issuer, { accreditationUrl, schemaUrl: schemaUrl(PREPROD, SCHEMA_IDS.diploma) });
}

const verdictOn = async (workspace: Workspace, input: string, ...options: string[]) =>
  (await workspace.run(['verify', '-', '--json', ...options], { input })).records()[0];

describe("an environment's profile", () => {
  it('verifies, syncs and audits through the listed nodes, one of which is down', async () => {
    const issuer = await sandbox.accredit(tao);
    const [user, token] = [await userOfPreprod(), await diplomaOf(issuer)];
    for (const down of NODE_HOSTS) {
      environment.tampering.clear();
      environment.tampering.set(down, () => ({ status: 403, body: '<html>' }));
      expect(await verdictOn(user, token)).toMatchObject({ verdict: 'valid' });
    }
    await user.ok('sync');
    expect(await user.ok('audit')).toEqual([]);
    await user.ok('snapshot', 'export', 'preprod.snapshot');
    expect(await verdictOn(user, token, '--offline')).toMatchObject({ verdict: 'valid' });
    const stranger = new Workspace();
    await user.ok('snapshot', 'export', 'node.snapshot', '--network', sandbox.baseUrl);
    for (const [file, proof] of [
      ['preprod.snapshot', token],
      ['node.snapshot', await diplomaFrom(sandbox, issuer)],
    ]) {
      expect(await verdictOn(stranger, proof!, '--snapshot', user.path(file!))).toMatchObject({ verdict: 'valid' });
    }
  });

  it('is undetermined, and names both operators, when one hides a revocation', async () => {
    const issuer = await sandbox.accredit(tao);
    const [user, token] = [await userOfPreprod(), await diplomaOf(issuer)];
    const url = `/v1/issuers-registry/issuers/${issuer.did}/attributes/${issuer.attributeId.slice(-64)}`;
    const live = await (await fetch(sandbox.baseUrl + url)).text();
    await sandbox.revoke(issuer);
    environment.nodeRequests.length = 0;
    expect(await verdictOn(user, token)).toMatchObject({ verdict: 'invalid', code: 'ACCREDITATION_REVOKED' });

    const asked = [
      ...new Set(environment.nodeRequests.filter((request) => request.url === url).map(({ host }) => host)),
    ];
    environment.tampering.set(asked[0]!, (reply, path) => (path === url ? { status: 200, body: live } : reply));
    const { verdict, summary } = await verdictOn(user, token);
    expect([verdict, asked.length, asked.filter((host) => summary.includes(host))]).toEqual(['undetermined', 2, asked]);
    expect(await verdictOn(user, token, '--offline')).toMatchObject({ verdict: 'invalid' });
  });

  it('does the main job, with references that name no host, while a node is down', async () => {
    const [agency, college] = [await userOfPreprod(), await userOfPreprod()];
    environment.tampering.set(NODE_HOSTS[0]!, () => ({ status: 503, body: '' }));
    const { p256, secp256k1 } = tao.organisation;
    writeFileSync(agency.path('keys.json'), JSON.stringify({ keys: [secp256k1.privateJwk, p256.privateJwk] }));
    await agency.ok('identity', 'import', 'agency', 'keys.json', '--did', tao.did);
    const [card, invitation] = [college.path('card.json'), agency.path('invitation.json')];
    await college.ok('identity', 'create', 'college');
    await college.ok('identity', 'export', 'college', '--out', card);
    await agency.ok('accredit', card, '--as', 'agency', '--role', 'ti', '--type', 'Diploma', '--out', invitation);
    await college.ok('accept', invitation, '--as', 'college');

    await college.ok('identity', 'create', 'student', '--method', 'key');
    await college.ok(
      'issue',
      '--as',
      'college',
      '--to',
      'student',
      '--type',
      'Diploma',
      '--status',
      'none',
      '--out',
      'diploma.jwt',
    );
    const token = readFileSync(college.path('diploma.jwt'), 'utf8').trim();
    const { vc } = decodeJwt<any>(token);
    expect(JSON.stringify([vc.termsOfUse, vc.credentialSchema]).match(/(?<="id":")[a-z]+:[^:]+/g)).toSatisfy(
      (starts: string[]) => starts.every((start) => start === 'ebsi:preprod'),
    );
    expect(await verdictOn(await userOfPreprod(), token)).toMatchObject({ verdict: 'valid' });
    await college.ok('timestamp', 'add', 'diploma.jwt', '--as', 'college');
    await agency.ok('timestamp', 'check', college.path('diploma.jwt'));

    await agency.ok('revoke', card, '--as', 'agency');
    expect(await verdictOn(college, token)).toMatchObject({ verdict: 'invalid', code: 'ACCREDITATION_REVOKED' });
  });

  it('is tested, and its replies are recorded, without a write', async () => {
    const user = await userOfPreprod();
    const [report] = await user.ok('network', 'test');
    expect(report).toMatchObject({ canRead: true, canWrite: true });
    expect(report.checks.filter(({ status }: any) => status !== 'pass')).toEqual([]);

    for (const host of NODE_HOSTS) {
      environment.tampering.set(host, (reply, url) => {
        if (url === '/v1/openapi.json') return { ...reply, body: reply.body.replace('/auth/token', '/auth/tokens') };
        return url.endsWith('issuers-registry/abi')
          ? { ...reply, body: reply.body.replace('"setAttributeData"', '"setData"') }
          : reply;
      });
    }
    const [changed] = (await user.run(['network', 'test', '--json'])).records();
    expect(changed).toMatchObject({ canRead: true, canWrite: false });
    expect(JSON.stringify(changed.checks)).toMatch(/POST \/auth\/token\b/);

    const counts = await sandbox.countRequests(() => user.ok('network', 'record', 'replies.json', tao.did));
    expect(Object.keys(counts).filter((request) => !request.startsWith('GET '))).toEqual([]);
    const { version, replies } = JSON.parse(readFileSync(user.path('replies.json'), 'utf8'));
    expect(version).toBe(1);
    expect(replies).toContainEqual(
      expect.objectContaining({
        url: expect.stringContaining(tao.attributeId.slice(-64)),
        status: 200,
        body: expect.stringContaining(tao.revision.body),
      }),
    );
  });
});

describe('the list that is held', () => {
  async function userAt() {
    const clock = { time: Date.now() };
    const context = await contextOf(new Workspace(environment.env), {
      network: 'core-preprod',
      now: () => new Date(clock.time),
    });
    environment.listRequests.length = 0;
    return { clock, context };
  }

  it('is asked for again after an hour, by its entity tag', async () => {
    const { clock, context } = await userAt();
    for (const minutes of [0, 59, 2]) {
      clock.time += minutes * 60_000;
      await nodeListInForce(context);
    }
    expect(environment.listRequests.filter((request) => request.startsWith('/tnl.json '))).toEqual([
      '/tnl.json 200',
      '/tnl.json 304',
    ]);
  });

  it('serves until its own end while no good one can be had, and then stops', async ({ onTestFinished }) => {
    const { files, signers } = environment;
    onTestFinished(() => void (environment.files = files));
    const { clock, context } = await userAt();
    await nodeListInForce(context);
    for (const served of [[], [files[0]!, signers.listFile({ version: 3 })]]) {
      environment.files = served;
      clock.time += DAY_MS;
      expect(await nodeListInForce(context)).toMatchObject({ list: { version: 4 }, fault: expect.any(String) });
    }
    clock.time += 30 * DAY_MS;
    await expect(call(context, 'registry.sync', {})).rejects.toMatchObject(refusal('SYNC_INCOMPLETE', 'List expired'));
    const term = { issued: listTime(clock.time), expires: listTime(clock.time + DAY_MS) };
    environment.files = [files[0]!, signers.listFile({ version: 5, ...term })];
    expect(await nodeListInForce(context)).toMatchObject({ list: { version: 5 } });
  });

  it('is never taken for absent when it is damaged', async () => {
    const { context } = await userAt();
    await nodeListInForce(context);
    const file = path.join(context.home, 'node-list.json');
    writeFileSync(file, '{');
    await expect(nodeListInForce(context)).rejects.toMatchObject({ code: 'DATABASE_CORRUPT' });
    rmSync(file);
    expect(await nodeListInForce(context)).toMatchObject({ list: { version: 4 } });
  });
});

it("detects Core at a bare URL, and at any of its routes' addresses", async () => {
  for (const suffix of ['', '/v1', '/v1/issuers-registry/issuers?page[size]=1']) {
    const { network } = await contextOf(new Workspace(), { network: sandbox.baseUrl + suffix });
    expect(network).toMatchObject({
      baseUrl: sandbox.baseUrl,
      versions: CORE_VERSIONS,
      id: expect.stringMatching(/-core$/),
    });
  }
});

it('keeps the data of a profile whose APIs are gone, and names the one to use', async () => {
  const user = new Workspace({ TRUSTDESK_PASSPHRASE: 'the vault of a test' });
  await user.ok('identity', 'create', 'agency', '--network', 'preprod');
  expect(await user.ok('identity', 'list', '--network', 'preprod')).toMatchObject([{ name: 'agency' }]);
  expect(await user.ok('identity', 'list', '--network', 'core-preprod')).toEqual([]);
  for (const command of [['sync'], ['network', 'test']]) {
    const { status, stdout, stderr } = await user.run([...command, '--network', 'preprod']);
    expect([status, stdout + stderr]).toEqual([3, expect.stringContaining('Use the network core-preprod')]);
  }
});
