import { generateKeyPairSync } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { CompactEncrypt } from 'jose';
import { beforeAll, describe, expect, it } from 'vitest';
import { belongsInBackup } from '@app/admin/backup/workspace-files';
import { signJws } from '@trust/jws/sign';
import { certify } from '../support/certificates';
import { newKeyPair } from '../support/key-pair';
import { AUDIENCE, diplomaIssuer } from '../support/presentations';
import { inDays, startSandbox, type TestSandbox } from '../support/sandbox';
import { Workspace } from '../support/workspace';

let sandbox: TestSandbox;
let workspace: Workspace;
let issuer: Awaited<ReturnType<typeof diplomaIssuer>>;
let sound: string;

const payloadOf = (token: string) => JSON.parse(Buffer.from(token.split('.')[1]!, 'base64url').toString());
const read = (name: string) => readFileSync(workspace.path(name), 'utf8');
const verify = (...args: string[]) => workspace.run(['verify', ...args]);

beforeAll(async () => {
  sandbox = await startSandbox();
  workspace = sandbox.workspace;
  issuer = await diplomaIssuer(sandbox, { revoked: [1] });
  sound = await issuer.presentation(0);
  const [diploma] = payloadOf(sound).vp.verifiableCredential;
  const [header, , signature] = diploma.split('.');
  const payload = payloadOf(diploma);
  Object.assign(payload.vc.credentialSubject, { degree: 'Doctor of Laws', 'ada@example.org': 1 });
  const forged = [header, Buffer.from(JSON.stringify(payload)).toString('base64url'), signature].join('.');
  const files = { sound, diploma, forged, revoked: await issuer.presentation(1), cut: diploma.slice(0, -20) };
  for (const [name, token] of Object.entries(files)) writeFileSync(workspace.path(`${name}.jwt`), token);
});

it('prints the cause, who must act and the next step', async () => {
  const { stdout } = await verify('cut.jwt');
  expect(stdout).toMatch(/Cause: Damaged in transit\. Who must act: The holder\. Next step: Ask for/);
});

describe('a reply', () => {
  it('says what is good too, and is all that standard output holds', async () => {
    const { status, stdout, stderr } = await verify('sound.jwt', '--reply', '--at', inDays(2).toISOString());
    expect(stdout).toContain(
      '- The presentation is not valid. It has expired. (EXPIRED) Its signature is good.\n- The diploma is valid.',
    );
    expect(stdout).toContain('Please make a new presentation');
    expect(stdout).not.toMatch(/did:|Master|sound\.jwt/);
    expect([status, stderr]).toEqual([1, expect.stringContaining('sound.jwt:1: invalid')]);
  });

  it('calls nothing valid whose issuer went unchecked, and nothing forged that was cut off', async () => {
    const [whole, cut] = (
      await verify('sound.jwt', 'cut.jwt', '--reply', '--policy', 'signature-only', '--json')
    ).records();
    expect(whole.reply).toMatch(/diploma is unaltered and in date.*We did not check who the issuer is/s);
    expect(whole.reply).not.toContain('valid');
    expect(cut.reply).toMatch(/did not reach us intact.*as an attached file/s);
    expect(cut.reply).not.toMatch(/not valid|changed/);
  });
});

describe('a bundle', () => {
  const colleague = new Workspace();
  const replay = (name: string, ...args: string[]) =>
    colleague.run(['ticket', 'replay', workspace.path(name), '--json', ...args]);

  it('gives a colleague the same reports with no network, and holds only what was read', async () => {
    const bystander = await sandbox.accredit(issuer.tao);
    await workspace.ok('sync');
    const made = await verify(
      'sound.jwt',
      'revoked.jwt',
      'cut.jwt',
      '--audience',
      AUDIENCE,
      '--bundle',
      'case.json',
      '--json',
    );
    expect(made.records().map(({ verdict }) => verdict)).toEqual(['valid', 'invalid', 'invalid']);
    const requests = await sandbox.countRequests(async () => {
      const again = await replay('case.json');
      expect([again.status, again.records()]).toEqual([1, made.records()]);
      expect(again.stderr).toMatch(/the word of whoever made the bundle\.\n$/);
    });
    expect([requests, existsSync(path.join(colleague.home, 'sandbox', 'port'))]).toEqual([{}, false]);
    const { evidence, network } = JSON.parse(read('case.json'));
    const askedOf = new Set(evidence.map(({ question }: any) => question[1]));
    expect([askedOf.has(issuer.root.did), read('case.json').includes(bystander.did)]).toEqual([true, false]);
    expect([network.otherNetworks, statSync(workspace.path('case.json')).mode & 0o077]).toEqual([[], 0]);
  });

  it('lends its evidence to no ordinary verification', async () => {
    const { records, stderr } = await colleague.run(['verify', workspace.path('case.json'), '--json', '--offline']);
    expect(records().map(({ verdict }) => verdict === 'valid')).toEqual([false, false, false]);
    expect(stderr).toMatch(/offline, run: trustdesk ticket replay \S+case\.json\n$/);
  });

  it('is not made of a list that has a private key among its lines', async () => {
    const key = JSON.stringify(generateKeyPairSync('ed25519').privateKey.export({ format: 'jwk' }));
    const [{ credential }] = JSON.parse(read('case.json')).credentials;
    writeFileSync(workspace.path('keyed.txt'), [credential, key, credential].join('\n'));
    const { status, stderr } = await workspace.run(['verify', 'keyed.txt', '--bundle', 'keyed.json']);
    expect([status, existsSync(workspace.path('keyed.json'))]).toEqual([2, false]);
    expect(stderr).toMatch(/keyed.txt:2 .*private key[^]*\(INVALID_INPUT\)/);
  });

  it('is undetermined without part of its evidence, and is refused if cut off or newer', async () => {
    const bundle = JSON.parse(read('case.json'));
    const evidence = bundle.evidence.filter(({ question }: any) => question[0] !== 'statusList');
    writeFileSync(workspace.path('thin.json'), JSON.stringify({ ...bundle, evidence }));
    const thin = await replay('thin.json');
    expect([thin.records()[1].verdict, thin.stderr]).toEqual([
      'undetermined',
      expect.stringContaining('has been changed'),
    ]);
    for (const [text, datum] of [
      [read('case.json').slice(0, 900), 'cut off'],
      [JSON.stringify({ ...bundle, version: 2 }), 'newer'],
    ] as const) {
      writeFileSync(workspace.path('bad.json'), text);
      expect(await replay('bad.json')).toMatchObject({
        status: 2,
        stderr: expect.stringMatching(`${datum}[^]*\\(INVALID_INPUT\\)`),
      });
    }
  });

  it('holds no private key, and asks for it again', async () => {
    const { publicKey, privateKey } = newKeyPair('ec', { namedCurve: 'P-256' });
    const jwk = privateKey.export({ format: 'jwk' });
    const response = new CompactEncrypt(Buffer.from(JSON.stringify({ vp_token: { diploma: [sound] } })));
    writeFileSync(
      workspace.path('response.jwe'),
      await response.setProtectedHeader({ alg: 'ECDH-ES', enc: 'A128GCM' }).encrypt(publicKey),
    );
    writeFileSync(workspace.path('key.json'), JSON.stringify(jwk));
    const made = await verify('response.jwe', '--decrypt-key', 'key.json', '--bundle', 'locked.json', '--json');
    expect([made.status, read('locked.json').includes(jwk.d!)]).toEqual([0, false]);
    expect(await replay('locked.json')).toMatchObject({ status: 3, stderr: expect.stringContaining('private key') });
    expect((await replay('locked.json', '--decrypt-key', workspace.path('key.json'))).records()).toEqual(
      made.records(),
    );
  });

  it('holds what the trusted lists said of a certificate', async () => {
    const seal = await certify('CN=Seal', { by: await certify('CN=Root', { authority: true }) });
    const jwt = await signJws(
      { ...seal.key, did: '', kid: undefined as any },
      { vct: 'Pass' },
      { typ: 'dc+sd-jwt', x5c: [seal.base64] },
    );
    writeFileSync(workspace.path('sealed.txt'), `${jwt}~`);
    const made = await verify('sealed.txt', '--bundle', 'sealed.json', '--json');
    expect([made.records()[0].code, read('sealed.json')]).toEqual([
      'CERTIFICATE_UNTRUSTED',
      expect.stringContaining('listsAbout'),
    ]);
    expect((await replay('sealed.json')).records()).toEqual(made.records());
  });

  it('replaces no token', async () => {
    expect([(await verify('--bundle', 'sound.jwt', 'revoked.jwt')).status, read('sound.jwt')]).toEqual([2, sound]);
  });
});

it('says where a suspect differs from a genuine token, and shows no value', async () => {
  const { status, stdout, records } = await verify('forged.jwt', '--compare', 'sound.jwt', '--json');
  expect([status, records()[0].comparison.parts]).toEqual([
    1,
    [
      {
        title: 'Credential',
        notes: ['Both have the same id, and other content.'],
        differences: [
          { path: 'payload.vc.credentialSubject.(masked)', kind: 'added', suspect: 'a number' },
          {
            path: 'payload.vc.credentialSubject.degree',
            kind: 'value',
            suspect: 'text of 14 characters',
            genuine: 'text of 17 characters',
          },
        ],
        more: 0,
      },
    ],
  ]);
  expect(stdout).not.toMatch(/Doctor|Master|ada@/);
  expect((await verify('sound.jwt', '--compare', 'forged.jwt')).stdout).toMatch(
    /genuine is itself invalid.*degree +Another value/s,
  );
});

it('keeps a case log only when asked to, in hashes, until it is purged', async () => {
  const folder = path.join(workspace.home, 'case-log');
  const seen = async (...files: string[]) => (await verify(...files, '--json')).records().map((report) => report.seen);
  expect([await seen('sound.jwt'), existsSync(folder)]).toEqual([[undefined], false]);

  await workspace.ok('ticket', 'log', 'on');
  expect(await seen('sound.jwt', 'diploma.jwt', 'forged.jwt')).toMatchObject([
    [
      { part: 'The presentation', times: 0 },
      { part: 'Credential 1', times: 0, sameIdOtherContent: 0 },
    ],
    [{ times: 1, lastVerdict: 'valid', sameIdOtherContent: 0 }],
    [{ times: 0, sameIdOtherContent: 1 }],
  ]);
  const [{ id, digest }] = (await verify('diploma.jwt', '--decode', '--json')).records();
  const stored = Buffer.concat(readdirSync(folder).map((name) => readFileSync(path.join(folder, name))));
  expect([id, digest, Buffer.from(digest, 'hex'), 'did:'].filter((part) => stored.includes(part))).toEqual([]);
  expect(belongsInBackup('case-log/log.db')).toBe(false);

  expect(await workspace.ok('ticket', 'log', 'purge', '--before', '2020-01-01')).toMatchObject([
    { purged: 0, entries: 3 },
  ]);
  expect(await workspace.ok('ticket', 'log', 'purge')).toEqual([{ purged: 3, entries: 0, on: true }]);
  expect((await verify('forged.jwt')).stdout).toContain('The credential was not seen before.\n');
  await workspace.ok('ticket', 'log', 'off');
  expect(existsSync(folder)).toBe(false);
});
