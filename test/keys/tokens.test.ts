import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { createLocalJWKSet, jwtVerify } from 'jose';
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { checkTokens } from '@app/admin/doctor/keys';
import { gatewayConfig } from '@app/gateway/config/load';
import { fixedKey, openSigningKey } from '@app/gateway/keys';
import { admitTokenUri } from '@app/signing/identities/token-libraries';
import { workspaceKeyring } from '@app/signing/identities/workspace-keyring';
import { unwatchedTask, type Context } from '@app/workspace/context';
import { binding, Library } from '@keys/pkcs11/library';
import { attributeOf, findObjects } from '@keys/pkcs11/objects';
import { Token } from '@keys/pkcs11/token';
import { formatTokenUri, parseTokenUri } from '@keys/pkcs11/uri';
import { activeKey } from '@shared/identity';
import { CORE_VERSIONS, CURRENT_VERSIONS, OLDER_VERSIONS } from '@shared/network';
import { signJws } from '@trust/jws/sign';
import { call } from '@wiring/dispatch';
import { openApp, type TestApp } from '../app/governance/credentials/fixture';
import { contextOf } from '../support/context';
import { approved } from '../support/jobs';
import { newKeyPair } from '../support/key-pair';
import { refusal } from '../support/refusal';
import { startSandbox } from '../support/sandbox';
import { PIN, softHsm, SOFTHSM } from '../support/softhsm';
import { Workspace } from '../support/workspace';

const hsm = softHsm();
const office = hsm.token('Office; A');
const spare = hsm.token('spare');
afterAll(hsm.remove);

// A login belongs to the process, so it would pass from one test's workspace to the next.
afterEach(() => Library.at(SOFTHSM).inTurn(() => Library.at(SOFTHSM).stop()));

const withPin = (pin = PIN) => new Workspace({ ...hsm.env, TRUSTDESK_PKCS11_PIN: pin });
const offline = (workspace: Workspace, options = {}) => contextOf(workspace, { network: 'pilot', ...options });
const create = (context: Context, name: string, uri: string, more = {}) =>
  call(context, 'identities.create', { name, pkcs11: admitTokenUri(context, uri), ...more });

describe.each([
  ['current', CURRENT_VERSIONS],
  ['older', OLDER_VERSIONS],
  ['core', CORE_VERSIONS],
])('on the %s generation', (generation, versions) => {
  let app: TestApp;
  beforeAll(async () => {
    const workspace = withPin();
    await startSandbox(workspace, { versions });
    app = await openApp(workspace);
  });

  async function accredit(name: string, as: string, role: 'tao' | 'ti') {
    const { context } = app;
    await create(context, name, office.uri);
    const { review, invitation } = await call(context, 'chain.accredit', {
      as,
      invitee: name,
      role,
      types: ['Diploma'],
    });
    await approved(context, review!);
    await approved(context, (await call(context, 'chain.accept', { source: { invitation } })).review!);
  }

  it('accredits, accepts, issues, presents and revokes with every key on a token', async () => {
    const { context } = app;
    await accredit('region', 'root', 'tao');
    await accredit('college', 'region', 'ti');
    await create(context, 'alumna', office.uri, { method: 'key' });
    const { token } = await app.issue({ as: 'college', to: 'alumna' });
    writeFileSync(app.workspace.path('diploma.jwt'), token);
    await app.workspace.ok(
      'present',
      'diploma.jwt',
      '--as',
      'alumna',
      '--audience',
      'https://a.example',
      '--out',
      'vp.jwt',
    );
    const presentation = readFileSync(app.workspace.path('vp.jwt'), 'utf8').trim();
    expect((await app.verify(presentation)).verdict).toBe('valid');
    await approved(context, call(context, 'chain.revoke', { as: 'region', did: 'college' }));
    expect((await app.verify(presentation)).verdict).toBe('invalid');

    const own = (await call(context, 'identities.list', {})).filter(({ origin }) => origin === 'created');
    expect(own.flatMap(({ keys }) => keys.map(({ storage }) => storage))).toEqual(Array(7).fill('token'));
  });

  it.runIf(generation === 'current')(
    'rotates onto a token, and finishes a job that lost the token halfway',
    async () => {
      const { context } = app;
      const rotate = (key: string, uri?: string) =>
        call(context, 'dids.rotate', { as: 'university', key, pkcs11: uri && admitTokenUri(context, uri) });
      const storageOf = async (role: 'control' | 'signing') =>
        activeKey(await call(context, 'identities.get', { name: 'university' }), role)!.storage;
      await approved(context, rotate('control', spare.uri));
      await approved(context, rotate('signing', spare.uri));

      const { id } = await rotate('signing');
      const pull = vi.fn(spare.pullOut);
      const progress = ({ done }: { done?: number }) => void (done === 2 && pull.mock.calls.length === 0 && pull());
      await expect(
        call(context, 'jobs.approve', { reviewId: id }, { ...unwatchedTask(), progress }),
      ).rejects.toMatchObject(refusal('TOKEN_MISSING', /^[^.]*"spare"/));
      expect((await checkTokens(context)).map(({ status }) => status).sort()).toEqual(['fail', 'pass']);
      spare.plugIn();
      expect((await call(context, 'jobs.retry', { jobId: id })).state).toBe('done');
      expect([await storageOf('control'), await storageOf('signing')]).toEqual(['token', 'token']);
      expect((await app.verify((await app.issue()).token)).verdict).toBe('valid');
    },
  );
});

it('makes keys that the token never gives out, and says so in a backup', async () => {
  const workspace = withPin();
  const context = await offline(workspace);
  const { keys } = await create(context, 'college', office.uri);
  const { token, id } = parseTokenUri(keys[0]!.token!);
  const sources = { folder: workspace.folder, pin: PIN };
  await new Token(Library.at(SOFTHSM), token.token!, token.serial!, sources).use(undefined, (session) => {
    const [key] = findObjects(session, binding().CKO_PRIVATE_KEY, { id });
    expect(attributeOf(session, key!, binding().CKA_NEVER_EXTRACTABLE)[0]).toBe(1);
  });
  const backup = await call(context, 'backup.create', { passphrase: 'long enough' });
  expect(backup).toMatchObject({ keys: 0, notes: [] });
  expect(backup.onTokens[0]).toMatch(/control key of college is not in this backup.*"Office; A"/);
  expect(await call(context, 'backup.status', {})).toMatchObject({ keysAtRisk: 0, keysOnTokens: 3 });
});

it('uses a key that is on the token, for an identity or the gateway, and refuses other curves', async () => {
  const context = await offline(withPin());
  const pair = (namedCurve: string) => newKeyPair('ec', { namedCurve });
  const [ours, wide] = [pair('P-256'), pair('P-384')];
  spare.put('seal', '01', ours.privateKey.export({ format: 'pem', type: 'pkcs8' }));
  spare.put('wide', '02', wide.privateKey.export({ format: 'pem', type: 'pkcs8' }));

  const identity = await create(context, 'college', spare.uriOf(';object=seal'));
  expect(activeKey(identity, 'signing')!.publicJwk).toEqual(ours.publicKey.export({ format: 'jwk' }));
  for (const [uri, more, code] of [
    [spare.uriOf(';id=%01'), {}, 'KEY_UNSUITABLE'],
    [spare.uriOf(';object=wide'), {}, 'TOKEN_KEY_UNSUPPORTED'],
    [spare.uri, { algorithm: 'EdDSA' }, 'TOKEN_KEY_UNSUPPORTED'],
    [spare.uriOf(';object=sael'), {}, 'TOKEN_KEY_MISSING'],
    [spare.uri.replace('spare', 'other'), {}, 'TOKEN_MISSING'],
    [`pkcs11:?module-path=${SOFTHSM}`, {}, 'TOKEN_URI_INVALID'],
    ['pkcs11:token=spare?module-path=/no/such.so', {}, 'TOKEN_LIBRARY_UNUSABLE'],
  ] as const)
    await expect(create(context, 'another', uri, more), uri).rejects.toMatchObject({ code });

  const uri = spare.uriOf(';object=seal');
  const key = fixedKey(await openSigningKey(context, await gatewayConfig(context), 'verifier.keyPath', uri));
  const jwt = await signJws(key.signer, { sub: 'someone' });
  expect((await jwtVerify(jwt, createLocalJWKSet({ keys: await key.published() }))).payload.sub).toBe('someone');
});

it('never offers a wrong PIN again, not even in the next run', async () => {
  const workspace = withPin('000000');
  const logins = vi.spyOn(Library.at(SOFTHSM).calls, 'C_Login');
  onTestFinished(() => logins.mockRestore());
  for (let run = 0; run < 2; run++) {
    const context = await offline(workspace, { env: { ...workspace.env } });
    for (const outcome of await Promise.allSettled(['a', 'b'].map((name) => create(context, name, office.uri))))
      expect(outcome).toMatchObject({ reason: { code: 'TOKEN_PIN_WRONG' } });
  }
  expect(logins).toHaveBeenCalledTimes(1);

  const context = await offline(workspace);
  writeFileSync(workspace.path('pin'), `\ufeff${PIN}\r\n`);
  const fromFile = `${office.uri}&pin-source=file:${workspace.path('pin')}`;
  // SoftHSM never locks a PIN.
  logins.mockImplementationOnce(() => {
    throw new Error('CKR_PIN_LOCKED');
  });
  await expect(create(context, 'a', fromFile)).rejects.toMatchObject({ code: 'TOKEN_PIN_LOCKED' });
  expect(JSON.stringify(await create(context, 'a', fromFile))).not.toContain(PIN);
});

it('lets the console use listed tokens only, asks it for the PIN, and forgets that at the lock', async () => {
  const context = await offline(new Workspace(hsm.env));
  const { uri } = (await call(context, 'tokens.list', {})).tokens.find(({ label }) => label === 'spare')!;
  const make = (pkcs11: string) => call(context, 'identities.create', { name: 'college', pkcs11 });
  for (const foreign of ['pkcs11:token=spare?module-path=/tmp/any.so', `${uri}&pin-source=/tmp/any`])
    await expect(make(foreign)).rejects.toMatchObject({ code: 'TOKEN_URI_INVALID' });
  await expect(make(uri)).rejects.toMatchObject({ code: 'TOKEN_PIN_NEEDED' });
  expect(await call(context, 'tokens.awaited', {})).toEqual({ label: 'spare', uri });
  await call(context, 'tokens.unlock', { uri, pin: PIN });
  const { keys } = await make(uri);
  await call(context, 'identities.lock', {});
  await call(context, 'identities.unlock', {});
  await expect(workspaceKeyring(context).load(keys[0]!)).rejects.toMatchObject({ code: 'TOKEN_PIN_NEEDED' });
  await expect(call(context, 'tokens.unlock', { uri, pin: '111111' })).rejects.toMatchObject({
    code: 'TOKEN_PIN_WRONG',
  });
});

it('reads back any URI that it writes, and quotes no PIN', () => {
  const text = fc.string({ unit: 'grapheme', minLength: 1 });
  const id = fc.uint8Array({ minLength: 1 }).map((bytes) => Buffer.from(bytes));
  const uris = fc.record({ modulePath: text, token: fc.record({ token: text, serial: text }), object: text, id });
  fc.assert(
    fc.property(uris, (uri) => void expect(parseTokenUri(formatTokenUri(uri))).toEqual(uri)),
    { seed: 7512 },
  );
  for (const uri of ['pkcs11:?pin-value=4711', 'pkcs11:token=a;pin-value=4711', 'pkcs11:?module-path=a;pin-value=4711'])
    expect(() => parseTokenUri(uri)).toThrow(
      expect.objectContaining(refusal('TOKEN_URI_INVALID', /^The PKCS #11 URI holds the PIN\D*$/)),
    );
});
