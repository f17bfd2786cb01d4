import { writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { openVerifier } from '@app/verify/open-verifier';
import { referencesOf } from '@ebsi/references';
import { CORE_VERSIONS, CURRENT_VERSIONS, OLDER_VERSIONS } from '@shared/network';
import { createSupportOfficeAttestation } from '@trust/create/accreditation';
import { createStatusList, statusEntry } from '@trust/create/status-list';
import { createBitstring } from '@trust/status/bitstring';
import { contextOf } from '../support/context';
import { diplomaFrom } from '../support/registry';
import { inDays, startSandbox, type TestSandbox } from '../support/sandbox';
import { stubServer, type StubReply } from '../support/stub-server';
import { Workspace } from '../support/workspace';

type Fault = (url: string) => StubReply | undefined | Promise<StubReply | undefined>;

const READ_ROUTES = /^\/(did|trusted-(issuers|schemas|policies)|v1\/(did|issuers|schemas))-registry\//;
const SILENCE: Fault = () => new Promise(() => undefined);

/** Someone else's server with nothing but the registries' read routes, and a diploma that belongs to it. */
async function readOnlyServer(sandbox: TestSandbox) {
  const state: { fault?: Fault; list?: string } = {};
  const { url: baseUrl, requests } = await stubServer(async ({ url, method }) => {
    const faulty = await state.fault?.(url);
    if (faulty || method !== 'GET' || !READ_ROUTES.test(url)) return faulty;
    if (/\/proxies\/\w+\/./.test(url)) return { body: state.list };
    const reply = await fetch(sandbox.baseUrl + url);
    return { status: reply.status, body: await reply.text() };
  });
  const network = { baseUrl, versions: sandbox.versions };
  const { organisation: office, attributeId } = sandbox.supportOffice;
  const references = referencesOf(network);
  const terms = {
    references,
    reservedAttributeId: office.attributeId(),
    issuedAt: inDays(-900),
    expiresAt: inDays(9000),
  };
  const body = await createSupportOfficeAttestation(office, terms);
  const { did } = office;
  await sandbox.plant({ revisions: [{ did, attributeId, issuerType: 'RootTAO', tao: did, rootTao: did, body }] });

  const root = await sandbox.accredit(sandbox.supportOffice, { references, role: 'RootTAO' });
  const tao = await sandbox.accredit(root, { references, role: 'TAO' });
  const issuer = await sandbox.accredit(tao, { references });
  const hosted = await sandbox.statusList(issuer.organisation);
  const list = { ...hosted, url: hosted.url.replace(sandbox.baseUrl, baseUrl) };
  state.list = await createStatusList(issuer.organisation, {
    ...list,
    references,
    issuedAt: inDays(-1),
    bits: createBitstring(),
  });
  const token = await diplomaFrom({ ...sandbox, ...network }, issuer, { status: statusEntry(list, 7) });

  function newcomer() {
    const workspace = new Workspace();
    writeFileSync(workspace.path('diploma.jwt'), token);
    return (...args: string[]) => workspace.run([...args, '--network', baseUrl, '--json']);
  }
  return { state, baseUrl, requests, token, root, tao, issuer, newcomer };
}

it.each([
  ['the current APIs', { versions: CURRENT_VERSIONS }],
  ['their earlier replies', { versions: CURRENT_VERSIONS, issuerReplies: 'earlier' as const }],
  ['the older APIs', { versions: OLDER_VERSIONS }],
  ['Core', { versions: CORE_VERSIONS }],
])('verifies, syncs and audits on the read routes of %s', async (_name, options) => {
  const sandbox = await startSandbox(new Workspace(), options);
  const { newcomer, requests, tao } = await readOnlyServer(sandbox);
  const run = newcomer();
  const statusOf = async (...args: string[]) => (await run(...args)).status;
  expect([await statusOf('verify', 'diploma.jwt'), await statusOf('sync')]).toEqual([0, 0]);
  const audit = await run('audit');
  expect(audit.status, audit.stdout).toBe(0);

  await sandbox.revoke(tao);
  const before = requests.length;
  expect([await statusOf('verify', 'diploma.jwt', '--offline'), requests.length]).toEqual([0, before]);
  expect((await run('verify', 'diploma.jwt')).records()).toMatchObject([{ code: 'ACCREDITATION_REVOKED' }]);
  expect([await statusOf('verify', 'diploma.jwt', '--offline'), await statusOf('audit')]).toEqual([1, 1]);
  expect(requests.filter((request) => !/^GET |^POST \S*\/ledger/.test(request))).toEqual([]);
});

describe('a server that misbehaves', () => {
  const started = startSandbox();

  it('never makes a token valid, whichever read it fails and however', async () => {
    const { state, baseUrl, token, root, tao, issuer } = await readOnlyServer(await started);
    const office = (await started).supportOffice.organisation;
    const verdictOf = async () => {
      const verifier = await openVerifier(await contextOf(new Workspace(), { network: baseUrl }), {});
      return (await verifier.verify(token, { now: new Date() })).verdict;
    };
    expect(await verdictOf()).toBe('valid');

    const registered = [
      ...[issuer, tao, root, office].map(({ did }) => `/identifiers/${did}`),
      ...[issuer, tao, root].map(({ did }) => `${did}/attributes/`),
      '/schemas/',
      '/users/',
    ];
    const outages: Record<string, StubReply> = {
      'a 500': { status: 500, headers: { 'retry-after': '60' } },
      'a 403': { status: 403 },
      'a redirect': { status: 302, headers: { location: '/' } },
      "a web server's 404": { status: 404, body: '<h1>Not Found</h1>' },
    };
    const garbage: Record<string, StubReply> = {
      'a login page': { body: '<html>Log in</html>' },
      'an empty body': { body: '' },
      null: { body: 'null' },
      'a list': { body: [] },
      'an empty object': { body: {} },
      'an error sent as a success': { body: { title: 'Bad Request', status: 400, detail: 'No.' } },
    };
    const absent = {
      'a bare 404': { status: 404, body: { title: 'Not Found', status: 404, detail: '' } },
      'a 404 that names the record': { status: 404, body: { title: 'Record Not Found', detail: 'It was not found' } },
    };
    const cases = [
      [registered, { ...outages, ...garbage, ...absent }, 'undetermined'],
      [['/proxies/'], { ...outages, ...absent }, 'undetermined'],
      [['/proxies/'], garbage, 'invalid'],
    ] as const;
    for (const [routes, replies, verdict] of cases) {
      for (const route of routes) {
        for (const [name, reply] of Object.entries<StubReply>(replies)) {
          state.fault = (url) => (url.includes(route) ? reply : undefined);
          expect.soft(await verdictOf(), `${name} at ${route}`).toBe(verdict);
        }
      }
    }
  });

  it.each([['verify', 'diploma.jwt'], ['sync']])('is given up by %s when silent', async (...args) => {
    const { state, newcomer } = await readOnlyServer(await started);
    state.fault = SILENCE;
    const { status, stdout } = await newcomer()(...args);
    expect([status, stdout]).toEqual([3, expect.stringContaining('did not answer in time')]);
  });

  it('is waited for when it is only slow', async () => {
    const { state, newcomer, issuer } = await readOnlyServer(await started);
    let isFirst = true;
    state.fault = async (url) => {
      // The second delay is more than a server that was never heard from is given.
      await sleep(isFirst ? 2000 : url.includes(`${issuer.did}/attributes/`) ? 4500 : 0);
      return void (isFirst = false);
    };
    expect((await newcomer()('verify', 'diploma.jwt')).status).toBe(0);
  });
});
