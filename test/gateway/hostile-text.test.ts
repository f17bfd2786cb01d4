import { writeFileSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { expectPlain, HOSTILE } from '../support/hostile-text';
import { Workspace } from '../support/workspace';
import { ADMIN_TOKEN, clientOf, serviceOf, startMock, writeConfig } from './support/client';
import { credentialOf, newParty, presentationOf } from './support/tokens';

const workspace = new Workspace();
const write = (name: string, value: unknown) => writeFileSync(workspace.path(name), JSON.stringify(value));
const ISSUER = {
  did: 'did:web:pets.example',
  credentials: [{ credentialsType: HOSTILE, claims: [{ name: HOSTILE, allowedValues: [HOSTILE] }] }],
};
const words: Record<string, string> = { HOSTILE };

beforeAll(async () => {
  write('service.json', serviceOf('shop', { type: HOSTILE }));
  write('issuer.json', ISSUER);
  write('odd-service.json', serviceOf('odd', {}, {}, { oidcScopes: { [HOSTILE]: {} } }));
  write('odd-issuer.json', { ...ISSUER, [HOSTILE]: 1 });
  write('odd.yaml', { [HOSTILE]: 1, verifier: { did: HOSTILE, policies: { default: { [HOSTILE]: {} } } } });
  await workspace.ok('gateway', 'services', 'add', 'service.json');
  await workspace.ok('gateway', 'issuers', 'add', 'issuer.json');

  const attempt = { at: HOSTILE, verdict: HOSTILE, service: HOSTILE, flow: HOSTILE, code: HOSTILE, reason: HOSTILE };
  const server = await startMock(workspace, ({ url }) => {
    if (url.endsWith('gateway.logins')) return [200, { total: 1, items: [attempt] }];
    if (url.startsWith('/admin')) return [400, { code: 'INVALID_INPUT', message: HOSTILE, remedy: HOSTILE }];
    if (url.startsWith('/service')) return [200, { total: 1, services: [{ id: HOSTILE }] }];
    return [200, url.startsWith('/issuer?') ? { total: 1, items: [HOSTILE] } : {}];
  });
  words.SERVER = server.url;
});

async function expectPlainCommand(command: string, env = {}) {
  const args = ['gateway', ...command.split(' ').map((word) => words[word] ?? word)];
  const [text, json] = [await workspace.run(args, { env }), await workspace.run([...args, '--json'], { env })];
  expect(text.stderr).not.toContain('INTERNAL');
  json.records();
  expectPlain(text.stdout + text.stderr + json.stdout + json.stderr, command);
}

it.each([
  'check --config odd.yaml',
  'services',
  'services add odd-service.json',
  'issuers',
  'issuers add odd-issuer.json',
  'issuers import SERVER',
])('a terminal obeys nothing in gateway %s', (command) => expectPlainCommand(command));

it.each(['logins', 'services'])('nor in what a gateway elsewhere answers to gateway %s', (command) =>
  expectPlainCommand(command, { TRUSTDESK_GATEWAY_URL: words.SERVER, TRUSTDESK_ADMIN_TOKEN: ADMIN_TOKEN }),
);

it.each([true, false])('nor in the log, with jsonLogging: %s, or in the logins', async (jsonLogging) => {
  const config = writeConfig(workspace, {
    [HOSTILE]: 1,
    logging: { jsonLogging, level: 'DEBUG' },
    configRepo: { configEndpoint: words.SERVER },
  });
  const served = await workspace.serve(['serve', '--port', '0', '--config', config], {
    TRUSTDESK_ADMIN_TOKEN: ADMIN_TOKEN,
  });
  const gateway = clientOf(served.url);
  await gateway.admin('PUT', `/issuer/${ISSUER.did}`, { ...ISSUER, [HOSTILE]: 1 });
  const forged = await credentialOf({ ...newParty(), did: HOSTILE }, { id: HOSTILE }, { type: HOSTILE });
  await gateway.grant('shop', await presentationOf(newParty(), forged, { aud: HOSTILE }));
  await served.stop();
  expectPlain(served.stderr(), 'the log');
  if (jsonLogging) for (const line of served.stderr().trim().split('\n')) JSON.parse(line);
  await expectPlainCommand('logins');
});
