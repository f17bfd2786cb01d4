import { randomBytes, randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { workspaceDatabase } from '@app/workspace/workspace-database';
import { statusEntry } from '@trust/create/status-list';
import { createEbsiDid } from '@trust/did/ebsi';
import { encodeBitstring } from '@trust/status/bitstring';
import { CONTEXT_V1 } from '@trust/vocabulary';
import { openApp } from '../app/governance/chain/fixture';
import { CALLBACK, clientOf, CUSTOMER, serviceOf, startMock, writeConfig } from '../gateway/support/client';
import { readLoginPage } from '../gateway/support/login-page';
import { credentialOf, newParty, presentationOf, sdJwtOf, withKeyBinding } from '../gateway/support/tokens';
import { readRequest } from '../gateway/support/wallet';
import { certify } from '../support/certificates';
import { HASH, multiply, UUID } from '../support/copy-rows';
import { mdoc, REQUEST, sdJwtUnder } from '../support/mdoc';
import { diplomaIssuer } from '../support/presentations';
import { inDays, startSandbox } from '../support/sandbox';
import { lote, xmlList } from '../support/trusted-lists';
import { Workspace } from '../support/workspace';
import { LINKED_DATA_SIGNERS } from '../trust/linked-data-signers';
import { report, sized } from './harness';
import { serve, usageOf, type Usage } from './sweep';

type Used = Record<string, Usage>;

/** For work that a larger input or workspace should not change. */
const FLAT = 2;

/** Work may grow as its input does, and a fifth more, unless `limits` says less. */
async function compare(sizes: [number, number], work: (size: number) => Promise<Used>, limits = {}) {
  const [few, many] = sizes.map(sized) as [number, number];
  const [small, large] = [await work(few), await work(many)];
  for (const [name, { ms, requests }] of Object.entries(large)) {
    const atMost = (limits as Record<string, number>)[name] ?? (1.2 * many) / few;
    const before = small[name]!;
    const figures = `${Math.round(before.ms)} to ${Math.round(ms)} ms, ${before.requests} to ${requests} requests`;
    report(`${name}, ${few} to ${many}: ${figures}`, ms / before.ms, '×', { atMost });
  }
}

const times = <Item>(count: number, make: (index: number) => Item) => Array.from({ length: count }, (_, n) => make(n));
const several = <Item>(count: number, make: (index: number) => Promise<Item>) => Promise.all(times(count, make));
const claimsOf = (count: number) => Object.fromEntries(times(count, (n) => [`claim${n}`, `value ${n}`]));
const coursesOf = (count: number) => times(count, (n) => ({ title: `Course ${n}`, grade: String(n % 5) }));

const ROUNDS = 10;
const root = await certify('C=FI, CN=Root', { authority: true });
const signer = await certify('C=FI, CN=Signer', { by: root });
const WALLET_FLAGS = `--audience ${REQUEST.audience} --nonce ${REQUEST.nonce} --response-uri ${REQUEST.responseUri}`;

it('large tokens, through verify and the gateway', async () => {
  const workspace = new Workspace();
  const [issuer, holder] = [newParty(), newParty()];
  const lists = new Map<string, string>();
  const host = await startMock(workspace, ({ url }) => [200, lists.get(url)]);
  const config = writeConfig(workspace, {
    verifier: { allowedHosts: [host.url] },
    services: [serviceOf('shop', { jwtInclusion: { fullInclusion: false, claimsToInclude: [{ originalKey: 'id' }] } })],
  });
  const gateway = await serve(workspace, ['serve', '--port', '0', '--config', config]);
  writeFileSync(workspace.path('root.pem'), root.pem);

  async function verify(token: () => Promise<string>, flags: string) {
    writeFileSync(workspace.path('tokens.txt'), (await several(ROUNDS, token)).join('\n'));
    return usageOf(workspace, `verify tokens.txt --json ${flags}`);
  }
  async function both(name: string, token: (aud: string) => Promise<string>): Promise<Used> {
    const grant = async (vp: string) => {
      const { status, text } = await clientOf(gateway.url).grant('shop', vp);
      expect(status, text).toBe(200);
    };
    const [first, ...others] = await several(ROUNDS + 1, () => token(gateway.url));
    await grant(first!);
    return {
      [`verify, ${name}`]: await verify(() => token('shop'), `--policy signature-only --allow-host ${host.url}`),
      [`gateway, ${name}`]: await gateway.during(async () => {
        for (const vp of others) await grant(vp);
      }),
    };
  }
  const presented = (name: string, credentials: () => Promise<unknown>) =>
    both(name, async (aud) => presentationOf(holder, await credentials(), { aud }));

  await compare([10, 100], (count) =>
    presented('credentials', () => several(count, () => credentialOf(issuer, { id: holder.did }))),
  );
  await compare([1000, 10_000], (count) =>
    presented('courses', () => credentialOf(issuer, { id: holder.did, courses: coursesOf(count) })),
  );
  await compare([100, 1000], (count) =>
    both('disclosures', async (aud) =>
      withKeyBinding(await sdJwtOf(issuer, holder, claimsOf(count)), holder, { aud, nonce: randomUUID() }),
    ),
  );
  const linked = await LINKED_DATA_SIGNERS['eddsa-rdfc-2022']!();
  await compare([100, 1000], async (count) => {
    const terms = [CUSTOMER, 'courses', 'title', 'grade'].map((term) => [term, `https://example.org/terms#${term}`]);
    const credential = await linked.issue({
      '@context': [CONTEXT_V1, Object.fromEntries(terms)],
      type: ['VerifiableCredential', CUSTOMER],
      issuer: linked.did,
      issuanceDate: '2020-01-01T00:00:00Z',
      credentialSubject: { id: holder.did, courses: coursesOf(count) },
    });
    return presented('JSON-LD nodes', async () => credential);
  });
  await compare([400, 4000], async (kilobytes) => {
    const url = `${host.url}/${kilobytes}`;
    const bits = Buffer.concat([Buffer.alloc(1), randomBytes(kilobytes * 1000)]);
    const list = { id: url, type: 'StatusList2021', statusPurpose: 'revocation', encodedList: encodeBitstring(bits) };
    lists.set(`/${kilobytes}`, await credentialOf(issuer, list, { type: 'StatusList2021Credential', vc: { id: url } }));
    const vc = { credentialStatus: statusEntry({ url, purpose: 'revocation' }, 0) };
    return presented('KB of status list', () => credentialOf(issuer, { id: holder.did }, { vc }));
  });
  await compare([100, 1000], async (count) => ({
    'verify, mdoc elements': await verify(
      () => mdoc([signer], { claims: claimsOf(count) }),
      `${WALLET_FLAGS} --trust-anchor root.pem --offline`,
    ),
  }));
});

it('logins and issuance over HTTP, beside many that are stored', async () => {
  const { workspace, context } = await openApp();
  const config = writeConfig(workspace, { server: { rateLimit: 0 }, services: [serviceOf('shop')] });
  const gateway = await serve(workspace, ['serve', '--as', 'university', '--port', '0', '--config', config]);
  const client = clientOf(gateway.url);
  const holder = newParty();
  const credential = await credentialOf(newParty(), { id: holder.did });

  async function logIn() {
    const query = { state: randomUUID(), client_id: 'shop', redirect_uri: CALLBACK };
    const page = readLoginPage((await client.get('/api/v2/loginQR', query)).text);
    await (await readRequest(page.walletUrl)).present(holder, credential);
    const { redirectUrl } = (await client.get(`/api/v2/loginStatus${page.query}`)).json;
    const code = new URL(redirectUrl).searchParams.get('code')!;
    const token = await client.post('/token', { grant_type: 'authorization_code', code, redirect_uri: CALLBACK });
    expect(token.status, token.text).toBe(200);
  }
  async function issue() {
    const [{ link, pin }] = await workspace.ok('offer', 'create', '--type', 'Diploma', '--lasts', '7d');
    await workspace.ok('obtain', link, '--as', 'student', '--pin', pin, '--out', `${randomUUID()}.jwt`);
  }
  const logins = async () => {
    for (let round = 0; round < 2 * ROUNDS; round++) await logIn();
  };
  await logins();
  await issue();

  const file = path.join(path.dirname(workspaceDatabase(context).name), 'gateway.db');
  await compare(
    [100, 50_000],
    async (count) => {
      for (const table of ['td_login', 'td_single_use']) multiply(file, table, count, { id: HASH });
      for (const table of ['td_offer', 'td_issuance_request']) multiply(file, table, count, { id: UUID });
      return { logins: await gateway.during(logins), issuance: await gateway.during(issue) };
    },
    { logins: FLAT, issuance: FLAT },
  );
});

it('trusted lists', async () => {
  const operator = await certify('C=FI, CN=Operator');
  const others = await several(sized(500), (n) => certify(`C=FI, CN=Provider ${n}`, { authority: true }));
  await compare(
    [100, 5000],
    async (count) => {
      const workspace = new Workspace();
      const anchors = [...times(count - 1, (n) => others[n % others.length]!), root];
      const files = {
        'list.xml': xmlList(operator, { services: anchors.map((anchor) => ({ anchor })) }),
        'list.jws': await lote(operator, anchors),
        'operator.pem': operator.pem,
        'token.txt': await sdJwtUnder([signer], claimsOf(5)),
      };
      for (const [name, text] of Object.entries(files)) writeFileSync(workspace.path(name), text);
      return {
        'trust-list add, XML': await usageOf(workspace, 'trust-list add list.xml --signer operator.pem'),
        'trust-list add, JSON': await usageOf(workspace, 'trust-list add list.jws --signer operator.pem'),
        'verify under them': await usageOf(workspace, `verify token.txt --offline ${WALLET_FLAGS}`),
      };
    },
    { 'verify under them': FLAT },
  );
});

it('a TAO with many below it, and an issuer with many credentials', async () => {
  await compare([10, 100], async (count) => {
    const app = await openApp();
    const { workspace, sandbox } = app;
    const { attributeId } = (await app.held('ministry'))[0]!;
    const ministry = { organisation: (await app.signer('ministry')) as any, attributeId, rootTao: app.didOf('root') };
    const below = (await several(count, () => sandbox.accredit(ministry))).map(({ did }) => did);
    await app.ask('registry.sync', {});
    writeFileSync(workspace.path('class.csv'), ['did', ...times(count * 30, () => createEbsiDid())].join('\n'));
    await workspace.ok('issue', '--as', 'university', '--type', 'Diploma', '--csv', 'class.csv', '--out', 'class.txt');

    const used: Used = {};
    for (const line of [
      'handover replace --as university',
      `transfer ${below.join(' ')} --from ministry --as root --out moving`,
      'suspend ministry --as root',
      'resume ministry --as root',
      'handover replace --as ministry',
      'revoke ministry --as root --orphans',
    ])
      used[line.replace(/ did:.*/, '')] = await usageOf(workspace, line);
    return used;
  });
});

it('commands that take a list', async () => {
  await compare([10, 100], async (count) => {
    const { workspace } = await openApp();
    const write = (name: string, text: string) => writeFileSync(workspace.path(name), text);
    const dids = times(count * 20, () => createEbsiDid());
    const rows = dids.map((did) => `${did},ti,Diploma`);
    mkdirSync(workspace.path('files'));
    times(count, (n) => write(`files/${n}.txt`, randomUUID()));
    write('class.csv', ['did', ...dids].join('\n'));
    write('chain.csv', ['did,role,type', ...rows].join('\n'));
    await workspace.ok('issue', '--as', 'university', '--type', 'Diploma', '--csv', 'class.csv', '--out', 'class.txt');
    write('some.txt', readFileSync(workspace.path('class.txt'), 'utf8').split('\n').slice(0, count).join('\n'));
    await workspace.ok('ticket', 'log', 'on');

    const used: Used = {};
    for (const line of [
      'timestamp add files --as university',
      'timestamp check files',
      'plan chain.csv --as ministry',
      `policy pin many university ${dids.slice(0, count).join(' ')}`,
      'verify class.txt --policy many',
      'verify some.txt --bundle ticket.json',
      'ticket replay ticket.json',
      'credential revoke class.txt',
      'did stolen all --as university --no-evict',
    ])
      used[line.replace(/ did:.*/, '')] = await usageOf(workspace, line);
    return used;
  });
});

it('the past, in a workspace that never synced', async () => {
  await compare([500, 5000], async (issuers) => {
    const sandbox = await startSandbox(new Workspace(), { issuers });
    const chain = await diplomaIssuer(sandbox);
    const token = await chain.credential(1, newParty());
    const first = (flags: string, status = 0) => {
      const workspace = new Workspace();
      writeFileSync(workspace.path('one.jwt'), token);
      return usageOf(workspace, `verify one.jwt --network ${sandbox.baseUrl} ${flags}`, status);
    };
    // The sandbox rounds the time of a block up.
    await setTimeout(2000);
    const past = await first(`--at ${new Date().toISOString()}`);
    const { organisation, attributeId: reservedAttributeId } = chain.issuer;
    await sandbox.accredit(chain.tao, { organisation, reservedAttributeId, expiresAt: inDays(-0.5) });
    return { 'first --at': past, 'first verdict on an expired chain': await first('--json', 1) };
  });
});
