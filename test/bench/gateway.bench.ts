import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import autocannon from 'autocannon';
import { expect, it } from 'vitest';
import { PrivateKey } from '@keys/private-key';
import { didKeyOf, didKeyUrl, jwkOfDidKey } from '@trust/did/key';
import { encodeJsonPart } from '@trust/jws/sign';
import { ADMIN_TOKEN, clientOf, serviceOf, writeConfig } from '../gateway/support/client';
import { headerOf, payloadOf } from '../gateway/support/tokens';
import { AUDIENCE, diplomaIssuer } from '../support/presentations';
import { startSandbox } from '../support/sandbox';
import { BIN, type Workspace } from '../support/workspace';
import { median, report, sized } from './harness';

const BARE_ROUTE = fileURLToPath(new URL('./bare-token-route.js', import.meta.url));
const CONNECTIONS = 200;
const ROUNDS = 3;
const REQUESTS_A_ROUND = 10_000;
/** More than any cache of keys holds. */
const MANY_HOLDERS = 5000;

/** Its log goes nowhere, so that reading it takes no core away. */
async function startServer(workspace: Workspace, args: string[]) {
  const env = { ...workspace.env, NODE_OPTIONS: undefined, TRUSTDESK_ADMIN_TOKEN: ADMIN_TOKEN };
  const child = spawn(process.execPath, args, { env, stdio: ['ignore', 'pipe', 'ignore'] });
  workspace.cleanups.push(() => child.kill());
  return (await once(createInterface(child.stdout), 'line'))[0] as string;
}

/** The gateway takes a presentation once, so a holder signs a new one for each request. */
async function newHolder(presentation: Awaited<ReturnType<typeof diplomaIssuer>>['presentation'], index: number) {
  const key = PrivateKey.generate('ES256');
  const did = didKeyOf({ ...key.publicJwk });
  const token = await presentation(
    index,
    {},
    { did, kid: didKeyUrl(did), alg: 'ES256', sign: async (data) => key.sign(data) },
  );
  const payload = payloadOf(token);
  function newBody() {
    const signed = `${token.split('.')[0]}.${encodeJsonPart({ ...payload, nonce: randomUUID() })}`;
    const signature = Buffer.from(key.sign(Buffer.from(signed))).toString('base64url');
    return Buffer.from(`grant_type=vp_token&vp_token=${signed}.${signature}`);
  }
  return { did, token, newBody };
}

async function load(url: string, bodyOf: (index: number) => Buffer, extent: { amount: number } | { duration: number }) {
  let sent = 0;
  const result = await autocannon({
    url: `${url}/services/campus/token`,
    method: 'POST',
    headers: { 'content-type': 'application/x-www-form-urlencoded' },
    connections: CONNECTIONS,
    sampleInt: 50,
    ...extent,
    requests: [{ setupRequest: (request: object) => ({ ...request, body: bodyOf(sent++) }) }],
  });
  return { rate: result['2xx'] / result.duration, errors: result.errors + result.non2xx, slowest: result.latency.p99 };
}

it('the vp_token grant against a bare route that checks the same signatures', async () => {
  const sandbox = await startSandbox();
  const { workspace } = sandbox;
  const { issuer, presentation } = await diplomaIssuer(sandbox);
  const holders = await Promise.all(Array.from({ length: MANY_HOLDERS }, (_, index) => newHolder(presentation, index)));
  const { token } = holders[0]!;
  const { kid } = headerOf(payloadOf(token).vp.verifiableCredential[0]);
  const document = (await clientOf(sandbox.baseUrl).get(`${sandbox.url('didRegistry')}/identifiers/${issuer.did}`))
    .json;
  const issuerJwk = document.verificationMethod.find(({ id }: any) => id === kid).publicKeyJwk;

  const services = [serviceOf('campus', { type: 'Diploma', ebsiChain: true, trustedIssuersLists: ['local'] })];
  const config = writeConfig(workspace, { verifier: { did: AUDIENCE }, services });
  const gateway = clientOf(await startServer(workspace, [BIN, 'serve', '--port', '0', '--config', config]));
  await gateway.admin('POST', '/issuer', { did: issuer.did, credentials: [{ credentialsType: 'Diploma' }] });
  expect((await gateway.grant('campus', token)).json).toHaveProperty('access_token');

  for (const [name, chosen] of [
    ['a new holder each time', holders],
    ['100 returning holders', holders.slice(0, 100)],
  ] as const) {
    const dids = chosen.map(({ did }) => did);
    const holderJwks = Object.fromEntries(await Promise.all(dids.map(async (did) => [did, await jwkOfDidKey(did)])));
    writeFileSync(workspace.path('keys.json'), JSON.stringify({ issuerJwk, holderJwks }));
    const bare = await startServer(workspace, [BARE_ROUTE, workspace.path('keys.json')]);
    const amount = Math.max(CONNECTIONS, sized(REQUESTS_A_ROUND));
    const rounds = [];
    // The first round warms both up.
    for (let round = 0; round <= ROUNDS; round++) {
      const bodies = Array.from({ length: amount }, (_, index) => chosen[index % chosen.length]!.newBody());
      const send = (url: string) => load(url, (index) => bodies[index % amount]!, { amount });
      rounds.push({ bare: await send(bare), ours: await send(gateway.url) });
    }
    expect(rounds.map((round) => round.ours.errors).filter(Boolean)).toEqual([]);
    rounds.shift();
    report(`Bare route, ${name}`, median(rounds.map((round) => round.bare.rate)), '/s');
    report(`vp_token grant, ${name}`, median(rounds.map((round) => round.ours.rate)), '/s');
    report(`  as a share of the bare route`, median(rounds.map((round) => round.ours.rate / round.bare.rate)), '', {
      atLeast: 0.5,
    });
  }

  const megabytes: number[] = [];
  const sample = async () =>
    megabytes.push(
      Number(/^process_resident_memory_bytes (\d+)/m.exec((await gateway.get('/metrics')).text)![1]) / 2 ** 20,
    );
  const sampling = setInterval(sample, 1000);
  const { rate, errors, slowest } = await load(gateway.url, (index) => holders[index % MANY_HOLDERS]!.newBody(), {
    duration: Math.max(4, sized(60)),
  });
  clearInterval(sampling);
  const third = Math.floor(megabytes.length / 3);
  const [early, late] = [median(megabytes.slice(0, third)), median(megabytes.slice(-third))];
  report(`A minute at ${CONNECTIONS} connections`, rate, '/s');
  report('  99th percentile', slowest, ' ms');
  report('  errors', errors, '', { atMost: 0 });
  report('  resident memory in the last third', late, ' MB');
  report('  against the first third', late / early, '', { atMost: 1.15 });
});
