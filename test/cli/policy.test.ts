import 'reflect-metadata';
import { KeyObject } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import https from 'node:https';
import type { AddressInfo } from 'node:net';
import { SubjectAlternativeNameExtension } from '@peculiar/x509';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { signJws } from '@trust/jws/sign';
import { CONTEXT_V1 } from '@trust/vocabulary';
import { certify } from '../support/certificates';
import { OutsideServer } from '../support/outside-server';
import { didKeySigner, generateKey, signerFor, type TestSigner } from '../support/signers';
import { Workspace } from '../support/workspace';
import { LINKED_DATA_SIGNERS } from '../trust/linked-data-signers';

const workspace = new Workspace();
const server = new OutsideServer();
beforeAll(() => server.start());
afterAll(() => server.stop());

const credentialOf = (issuer: string, type = ['VerifiableCredential', 'Customer']) => ({
  '@context': [CONTEXT_V1],
  type,
  issuer,
  issuanceDate: '2020-01-01T00:00:00Z',
  credentialSubject: { id: 'urn:x' },
});
const issue = (signer: TestSigner, header = {}) =>
  signJws(signer, { iss: signer.did, vc: credentialOf(signer.did) }, header);
const verify = async (input: string, ...args: string[]) => {
  const { status, records } = await workspace.run(['verify', '-', '--json', ...args], { input });
  return { status, reports: records() };
};
const write = (name: string, content: unknown) => (
  writeFileSync(workspace.path(name), typeof content === 'string' ? content : JSON.stringify(content)),
  name
);
const refusal = async (...args: string[]) => {
  const { status, stderr } = await workspace.run(args);
  return `${status} ${stderr}`;
};

it('pins an issuer, and hands the policy on as a file', async () => {
  const shop = didKeySigner();
  const token = await issue(shop);
  await workspace.ok('policy', 'pin', 'Shops', shop.did, '--type', 'Customer');
  expect(await verify(token)).toMatchObject({
    status: 1,
    reports: [{ policy: 'ebsi', code: 'ACCREDITATION_MISSING' }],
  });
  expect(await verify(token, '--policy', 'shops')).toMatchObject({ status: 0, reports: [{ policy: 'Shops' }] });
  expect(await refusal('policy', 'pin', 'shops', shop.did)).toMatch(/^1 [^]*\(POLICY_EXISTS\)/);

  await workspace.ok('policy', 'export', 'shops', 'shops.yaml');
  await workspace.ok('policy', 'remove', 'shops');
  expect(await refusal('verify', 'shops.yaml', '--policy', 'shops')).toMatch(/^2 .*shops[^]*\(POLICY_NOT_FOUND\)/);
  expect((await verify(token, '--policy', 'shops.yaml')).status).toBe(0);
  await workspace.ok('policy', 'import', 'shops.yaml');
  expect((await workspace.ok('policy', 'list')).map(({ name }) => name)).toEqual(['ebsi', 'signature-only', 'Shops']);
});

it.each([
  ['rules: [{ types: [A], require: [{ kind: any-issuer, issuers: [did:x:y] }] }]', '"issuers"'],
  ['rules: [{ types: [A], require: [{ kind: status-entry }] }]', 'whom to trust'],
  ['rules: [{ types: [A], require: [{ kind: eidas-certificate }] }]', 'vouch'],
  ['rules: [{ types: [*], require: [{ kind: ebsi-chain }] }]', 'in quotes'],
])('refuses the policy file %s', async (rules, datum) => {
  const said = await refusal('policy', 'import', write('bad.yaml', `version: 1\nname: bad\n${rules}`));
  expect(said).toMatch(/^2 [^]*\(INVALID_INPUT\)/);
  expect(said).toContain(datum);
});

it('keeps the built-in policies as they are', async () => {
  expect(await refusal('policy', 'pin', 'EBSI', 'did:x:y', '--replace')).toMatch(/^2 .*built in[^]*\(INVALID_INPUT\)/);
});

it('verifies every format from the built program, and keeps no private key that came with an anchor', async () => {
  const host = `127.0.0.1:${server.port}`;
  const web = signerFor(`did:web:${encodeURIComponent(host)}`);
  server.routes.set(`${host}/.well-known/did.json`, {
    body: { id: web.did, assertionMethod: [{ id: web.kid, publicKeyJwk: web.jwk }] },
  });
  const own = await certify('CN=Shop, 2.5.4.97=VATFI-1');
  const [linked, plain] = [await LINKED_DATA_SIGNERS.Ed25519Signature2020!(), didKeySigner('ES256K')];
  const tokens = [
    await issue(web),
    await issue(signerFor('did:elsi:VATFI-1', own.key), { x5c: [own.base64], kid: undefined }),
    `${await signJws(plain, { iss: plain.did, vct: 'Customer' }, { typ: 'dc+sd-jwt' })}~`,
    JSON.stringify(await linked.issue(credentialOf(linked.did, ['VerifiableCredential'])), null, 2),
  ].join('\n');

  const secret = generateKey().privateKey!.export({ format: 'pem', type: 'pkcs8' });
  const rules = [{ types: ['*'], require: [{ kind: 'any-issuer' }] }];
  await workspace.ok(
    'policy',
    'import',
    write('open.json', { version: 1, name: 'open', rules, trustAnchors: [`${secret}${own.pem}`] }),
  );
  await workspace.ok('policy', 'export', 'open', 'open.yaml');
  expect(readFileSync(workspace.path('open.yaml'), 'utf8')).not.toContain('PRIVATE');

  const withoutConsent = await verify(tokens, '--policy', 'open');
  expect([withoutConsent.status, withoutConsent.reports[0].neededHosts, server.requests]).toEqual([3, [host], []]);
  const { reports } = await verify(tokens, '--policy', 'open', '--allow-host', `http://${host}`);
  expect(reports.map(({ verdict, format }) => `${verdict} ${format}`)).toEqual([
    'valid jwt_vc',
    'valid jwt_vc',
    'valid sd_jwt_vc',
    'valid ldp_vc',
  ]);
});

it('resolves a did:web over TLS, and only under a certificate that the system trusts', async () => {
  const authority = await certify('CN=Test CA', { authority: true });
  const extensions = [new SubjectAlternativeNameExtension([{ type: 'ip', value: '127.0.0.1' }])];
  const { keys, pem: cert } = await certify('CN=Host', { by: authority, extensions });
  const key = KeyObject.from(keys.privateKey).export({ format: 'pem', type: 'pkcs8' });
  const host = https.createServer({ key, cert }, (_request, response) => {
    response.end(JSON.stringify({ id: signer.did, assertionMethod: [{ id: signer.kid, publicKeyJwk: signer.jwk }] }));
  });
  await once(host.listen(0, '127.0.0.1'), 'listening');
  workspace.cleanups.push(() => host.close());
  const { port } = host.address() as AddressInfo;
  const signer = signerFor(`did:web:127.0.0.1%3A${port}`);

  const args = ['verify', '-', '--policy', 'signature-only', '--allow-host', `https://127.0.0.1:${port}`];
  const input = await issue(signer);
  const env = { NODE_EXTRA_CA_CERTS: workspace.path(write('ca.pem', authority.pem)) };
  expect([(await workspace.run(args, { input })).status, (await workspace.run(args, { input, env })).status]).toEqual([
    3, 0,
  ]);
});
