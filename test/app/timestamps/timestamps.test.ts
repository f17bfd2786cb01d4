import { createHash, randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, beforeAll, describe, expect, it } from 'vitest';
import { hasherOf, hashFunctionNamed, readDigest } from '@app/timestamps/hash-content';
import type { RecordChange } from '@shared/api/timestamps';
import type { ErrorCode } from '@shared/errors/index';
import { refusal } from '../../support/refusal';
import { startSandbox, type TestSandbox } from '../../support/sandbox';
import { relayTo } from '../../support/stub-server';
import { openApp, reverted, visitorOf, type TestApp } from './fixture';

const NOT_OWNER = reverted('does not own this record');
const sha256 = (text: string) => `0x${createHash('sha256').update(text).digest('hex')}`;
const hex = (text: string) => Buffer.from(text).toString('hex');

let sandbox: TestSandbox;
let app: TestApp;

beforeAll(async () => {
  sandbox = await startSandbox();
});
afterEach(() => sandbox.faults());

const files = (count: number) => Promise.all(Array.from({ length: count }, () => app.file()));
const plan = (change: RecordChange, as = 'ministry') => app.ask('timestamps.changeRecord', { as, change });
const show = (record: string) => app.ask('timestamps.record', { record });
const create = async (change: Omit<Extract<RecordChange, { change: 'create' }>, 'change'>) =>
  ((await app.sign(plan({ change: 'create', ...change }))).result as { record: string }).record;

describe.each(['v3', 'v5', 'v4'] as const)('Timestamp %s', (timestamp) => {
  beforeAll(async () => {
    app = await openApp(sandbox, { timestamp });
  });

  it('timestamps files three at a time, and says when and by whom', async () => {
    const [twin, ...others] = [await app.file('hello'), await app.file('hello'), ...(await files(3))];
    const given = [twin!, ...others];
    const planned = app.ask('timestamps.add', { as: 'ministry', files: given, note: 'Minutes' });
    expect(await app.methodsOf(planned)).toEqual(['timestampHashes', 'timestampHashes']);

    const checks = await app.ask('timestamps.check', { files: [...given, await app.file('hello ')] });
    expect(checks.map(({ status }) => status)).toEqual([...given.map(() => 'timestamped'), 'absent']);
    expect(checks[0]?.timestamp).toMatchObject({
      id: 'uEiCVlcnfkAdRSOsGhgNl3zNYS3W_94KlEMbNSIOkGYM9UA',
      algorithm: 'sha2-256',
      by: { name: 'ministry' },
      note: 'Minutes',
    });
    expect(Math.abs(Date.parse(checks[0]!.timestamp!.at) - Date.now())).toBeLessThan(120_000);
    const again = await app.ask('timestamps.add', { as: 'university', files: [twin!] });
    expect(again).toEqual({
      files: [expect.objectContaining({ earlier: expect.objectContaining({ note: 'Minutes' }) })],
    });
  });

  it('runs each method on a record for its owner, and reverts it for another', async () => {
    const [first, second, third, ...more] = await files(8);
    const record = await create({ files: [first!, ...more.slice(0, 3)], title: 'Rules', note: 'Draft' });
    const changes: [RecordChange, ...string[]][] = [
      [{ change: 'add-version', record, files: [second!] }, 'timestampRecordVersionHashes'],
      [
        { change: 'supersede', after: second!, files: [third!, ...more.slice(0, 3)] },
        'timestampVersionHashes',
        'appendRecordVersionHashes',
      ],
      [{ change: 'append', record, version: 1, files: more.slice(3) }, 'appendRecordVersionHashes'],
      [{ change: 'note', record, version: 1, note: 'Signed' }, 'insertRecordVersionInfo'],
      [{ change: 'detach', record, version: 1, file: second! }, 'detachRecordVersionHash'],
      [{ change: 'add-owner', record, owner: 'root' }, 'insertRecordOwner'],
      [{ change: 'revoke-owner', record, owner: 'ministry' }, 'revokeRecordOwner'],
    ];
    for (const [change, ...methods] of changes) {
      await expect(plan(change, 'university')).rejects.toMatchObject(refusal('RECORD_CHANGE_REFUSED', 'does not own'));
      await expect(app.sendAs('university', plan(change))).rejects.toMatchObject(NOT_OWNER);
      expect(await app.methodsOf(plan(change))).toEqual(methods);
    }
    // An owner without an end date must still be able to write.
    await app.sign(plan({ change: 'note', record, version: 2, note: 'Final' }, 'root'));

    const shown = await show(record);
    expect(shown).toMatchObject({ title: 'Rules', owners: [{ name: 'root' }], formerOwners: [{ name: 'ministry' }] });
    expect(shown.versions.map(({ files, notes, info }) => [files.length, notes, info])).toEqual([
      [4, ['Draft'], []],
      [2, ['Signed'], []],
      [4, ['Final'], []],
    ]);
    const visitor = await visitorOf(sandbox.baseUrl);
    const file = { hash: shown.versions[0]!.files[0]!.hash };
    expect(await visitor.ask('timestamps.records', { file })).toMatchObject({ items: [{ id: shown.id }] });
    expect(shown.versions[0]?.files[0]).toMatchObject({
      fileName: first!.name,
      timestamp: { by: { name: 'ministry' } },
    });
  });

  it('lets only the Support Office change the algorithms, and takes no timestamp in a revoked one', async () => {
    const change = (input: object, as = 'support-office') => app.ask('timestamps.changeAlgorithm', { as, ...input });
    const revocation = { id: 7, active: false, ianaName: 'keccak' };
    const file = await app.file();
    const stamp = async () =>
      app.ask('timestamps.add', { as: 'ministry', files: [await app.file()], algorithm: 'Keccak256' });
    await expect(stamp()).rejects.toMatchObject(refusal('HASH_UNSUPPORTED'));
    await expect(change({ multihash: 'keccak-256' }, 'ministry')).rejects.toMatchObject(refusal('POLICY_MISSING'));
    await expect(app.sendAs('ministry', change({ multihash: 'keccak-256' }))).rejects.toMatchObject(
      reverted('TS:insertHashAlgorithm'),
    );
    expect(await app.methodsOf(change({ multihash: 'keccak-256' }))).toEqual(['insertHashAlgorithm']);
    await app.sign(app.ask('timestamps.add', { as: 'ministry', files: [file], algorithm: 'keccak-256' }));

    const late = [await stamp(), await plan({ change: 'create', files: [await app.file()], algorithm: 'keccak-256' })];
    await expect(app.sendAs('ministry', change(revocation))).rejects.toMatchObject(reverted('TS:updateHashAlgorithm'));
    expect(await app.methodsOf(change(revocation))).toEqual(['updateHashAlgorithm']);
    for (const planned of late)
      await expect(app.sign(planned)).rejects.toMatchObject(reverted('does not take this hash algorithm'));
    expect(await app.ask('timestamps.check', { files: [file] })).toMatchObject([
      { timestamp: { algorithm: 'keccak-256' } },
    ]);
  });

  it('is mirrored by a sync, for a workspace that then goes offline', async () => {
    const visitor = await visitorOf(sandbox.baseUrl);
    const [file, other] = [await visitor.file('hello'), await visitor.file('never')];
    expect(await visitor.ask('timestamps.check', { files: [file], offline: true })).toMatchObject([
      { status: 'undetermined' },
    ]);
    expect(await visitor.ask('copies.sync', {})).toMatchObject({ records: 1, gaps: [] });
    const requests = await sandbox.countRequests(async () => {
      expect(await visitor.ask('timestamps.check', { files: [file, other], offline: true })).toMatchObject([
        {
          status: 'timestamped',
          source: 'mirror',
          timestamp: { by: { did: app.did('ministry') }, fileName: undefined },
        },
        { status: 'undetermined' },
      ]);
      expect(await visitor.ask('timestamps.record', { record: 'Rules', offline: true })).toMatchObject({
        versionCount: 3,
      });
      expect((await visitor.ask('timestamps.list', { search: 'MINUTES' })).total).toBe(4);
    });
    expect(requests).toEqual({});
    const again = await sandbox.countRequests(() => visitor.ask('copies.sync', {}));
    expect(Object.keys(again).filter((request) => request.includes('/timestamps/'))).toEqual([]);
  });
});

describe('what a check believes', () => {
  it('is undetermined, never absent, when the network fails or takes a timestamp back', async () => {
    const [known, unknown] = [await app.file('hello'), await app.file()];
    const statuses = async () =>
      (await app.ask('timestamps.check', { files: [known, unknown] })).map(({ status }) => status);
    await sandbox.faults({ requests: [{ answer: 403, match: '/timestamps/' }] });
    expect(await statuses()).toEqual(['timestamped', 'undetermined']);
    await sandbox.faults({ requests: [{ answer: 404, match: '/timestamp/v4/' }] });
    expect(await statuses()).toEqual(['timestamped', 'undetermined']);
    await sandbox.faults({ requests: [{ answer: 404, match: 'uEiCVlcnf' }] });
    expect(await statuses()).toEqual(['undetermined', 'absent']);
    await sandbox.faults();
    expect(await statuses()).toEqual(['timestamped', 'absent']);
  });

  it('does not take a reply about another hash', async () => {
    const relay = await relayTo(sandbox.baseUrl, (reply) => reply.replace('"hash":"mEiAs8', '"hash":"mEiAs9'));
    const visitor = await visitorOf(relay.url);
    expect(await visitor.ask('timestamps.check', { files: [{ hash: sha256('hello') }] })).toMatchObject([
      { status: 'undetermined' },
    ]);
  });

  it('names no DID that the signing key merely claims', async () => {
    const hash = sha256(randomUUID());
    const planned = app.ask('timestamps.add', { as: 'university', files: [{ hash }] });
    await app.sendAs('ministry', planned, (json) => (expect(json).toContain(hex(app.did('university'))), json));
    const [check] = await (await visitorOf(sandbox.baseUrl)).ask('timestamps.check', { files: [{ hash }] });
    expect(check?.timestamp?.by).toEqual({ address: expect.stringMatching(/^0x/) });
    expect(await app.ask('timestamps.check', { files: [{ hash }] })).toMatchObject([
      { timestamp: { by: { name: 'ministry' } } },
    ]);
  });
});

describe('a change that cannot work', () => {
  it('is refused before anything is signed', async () => {
    const [only, other] = await files(2);
    const record = await create({ files: [only!] });
    const refused = (change: RecordChange, datum: string, code: ErrorCode = 'RECORD_CHANGE_REFUSED') =>
      expect(plan(change)).rejects.toMatchObject(refusal(code, datum));
    await refused({ change: 'create', files: await files(11) }, 'at most 10');
    await refused({ change: 'append', record, version: 0, files: [only!] }, 'files already');
    await refused({ change: 'note', record, version: 1, note: 'x' }, 'no version 1');
    await refused({ change: 'detach', record, version: 0, file: other! }, 'does not hold');
    await refused({ change: 'supersede', after: other!, files: [only!] }, 'none of');
    await refused({ change: 'add-owner', record, owner: 'ministry' }, 'already');
    await refused({ change: 'add-owner', record, owner: 'student' }, 'student has no key');
    await refused(
      { change: 'add-owner', record, owner: '0x7E5F4552091A69125d5DfCb7b8C2659029395BdF' },
      'checksum',
      'INVALID_INPUT',
    );
    await refused(
      { change: 'add-owner', record, owner: 'root', until: '2020-01-01T00:00:00Z' },
      'period',
      'INVALID_INPUT',
    );
    await refused({ change: 'note', record: sha256('none'), version: 0, note: 'x' }, 'no record', 'RECORD_UNKNOWN');
    await expect(app.ask('timestamps.add', { as: 'student', files: [other!] })).rejects.toMatchObject(
      refusal('ACCOUNT_UNSUITABLE'),
    );
    await expect(app.ask('timestamps.add', { as: 'root', files: [{ hash: 'ab'.repeat(64) }] })).rejects.toMatchObject(
      refusal('INVALID_INPUT', 'ab'.repeat(64)),
    );

    await app.sign(plan({ change: 'add-owner', record, owner: 'root' }));
    await app.sign(plan({ change: 'revoke-owner', record, owner: 'root' }));
    await refused({ change: 'add-owner', record, owner: 'root' }, 'before');
    expect(await plan({ change: 'revoke-owner', record, owner: 'ministry' })).toMatchObject({ confirmText: 'revoke' });
    await app.sign(plan({ change: 'detach', record, version: 0, file: only! }));
    await refused({ change: 'note', record, version: 0, note: 'x' }, 'no file left');
  });
});

it("appends to its own new version although another owner's came first", async () => {
  const record = await create({ files: await files(1) });
  await app.sign(plan({ change: 'add-owner', record, owner: 'root' }));
  const reviewed = await plan({ change: 'add-version', record, files: await files(5) });
  await app.sign(plan({ change: 'add-version', record, files: await files(1) }, 'root'));
  await app.sign(reviewed);
  expect((await show(record)).versions.map(({ files }) => files.length)).toEqual([1, 1, 5]);
});

it("mirrors a stranger's record whose info is nested too deeply to be shown", async () => {
  const record = await create({ files: await files(1) });
  const deep = `"info":[${'{"a":'.repeat(20_000)}1${'}'.repeat(20_000)},`;
  const relay = await relayTo(sandbox.baseUrl, (reply) => reply.replace('"info":[', deep).replace(',]', ']'));
  const visitor = await visitorOf(relay.url);
  expect((await visitor.ask('copies.sync', {})).gaps).toEqual([]);
  const { versions } = await visitor.ask('timestamps.record', { record, offline: true });
  expect(versions[0]!.info).toEqual([expect.stringContaining('nested more than')]);
});

it('still names a sender whose key was rotated since', async () => {
  const hash = sha256(randomUUID());
  await app.sign(app.ask('timestamps.add', { as: 'university', files: [{ hash }] }));
  // The sandbox rounds a block's time up, and the key must not end before that second.
  await sleep(1000);
  const { keys } = await app.ask('identities.get', { name: 'university' });
  await app.sign(app.ask('dids.rotate', { as: 'university', key: keys.find(({ role }) => role === 'control')!.id }));
  const checks = await (await visitorOf(sandbox.baseUrl)).ask('timestamps.check', { files: [{ hash }] });
  expect(checks).toMatchObject([{ timestamp: { by: { did: app.did('university') } } }]);
});

describe('hashing', () => {
  it.each(['sha3-224', 'sha3-256', 'sha3-384', 'sha3-512'] as const)('gives the same %s without OpenSSL', (name) => {
    const hasher = hasherOf(name, []);
    for (const part of ['hel', 'lo']) hasher.update(Buffer.from(part));
    expect(Buffer.from(hasher.digest())).toEqual(createHash(name).update('hello').digest());
  });

  it('reads names and hashes as people write them', () => {
    expect(['SHA256', 'sha-256', 'sha2-256', 'sha3_256'].map(hashFunctionNamed)).toEqual([
      'sha2-256',
      'sha2-256',
      'sha2-256',
      'sha3-256',
    ]);
    const digits = sha256('hello').slice(2);
    for (const text of [digits.toUpperCase(), ` 0x${digits}\n`, `sha256:${digits}`, digits.match(/../g)!.join(':')])
      expect(readDigest(text)).toBe(`0x${digits}`);
    expect(() => readDigest(digits.slice(1))).toThrow(expect.objectContaining(refusal('INVALID_INPUT')));
    expect(() => hashFunctionNamed('sha1')).toThrow(expect.objectContaining(refusal('INVALID_INPUT', 'sha1')));
  });
});
