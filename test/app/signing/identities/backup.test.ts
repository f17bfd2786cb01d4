import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { writeUserFile } from '@app/workspace/files/user-files';
import { outbox } from '@app/workspace/stores/outbox';
import { writeArchive, type ArchiveItem } from '@keys/archive';
import { keyFile } from '@keys/key-store';
import { contextOf } from '../../../support/context';
import { refusal } from '../../../support/refusal';
import { Workspace } from '../../../support/workspace';

const PASSPHRASE = 'a backup passphrase';
const ENV = { TRUSTDESK_BACKUP_PASSPHRASE: PASSPHRASE };
const ISSUE = ['issue', '--as', 'college', '--to', 'student', '--type', 'Diploma'];

const original = new Workspace({ ...ENV, TRUSTDESK_PASSPHRASE: 'the first vault' });
const backup = original.path('all.tdbackup');
const errorOf = async (workspace: Workspace, ...args: string[]) =>
  (await workspace.run([...args, '--json'])).records()[0].error;
let earlier: { id: string; token: string };

beforeAll(async () => {
  await original.ok('identity', 'create', 'college');
  await original.ok('identity', 'create', 'office', '--network', 'pilot');
  await original.ok(
    'accredit',
    'college',
    '--as',
    'ministry',
    '--role',
    'ti',
    '--type',
    'Diploma',
    '--out',
    'invitation.json',
  );
  await original.ok('accept', 'invitation.json', '--as', 'college');
  [earlier] = await original.ok(...ISSUE, '--set', 'familyName=Lovelace');
  expect((await original.run(['backup', 'status', '--json'])).records()).toEqual([{ keysAtRisk: 6 }]);

  const context = await contextOf(original);
  const job = {
    id: crypto.randomUUID(),
    title: 'Under way',
    summary: '',
    reason: null,
    signersJson: '[]',
    resultJson: null,
  };
  outbox(context).addJob({ ...job, createdAt: new Date().toISOString() }, []);
  await context.close();
  await original.ok('backup', 'create', backup);
  await original.ok('sandbox', 'stop');
});

describe('a backup', () => {
  it('ends the reminder, is private, and shows nothing of what it holds', async () => {
    expect((await original.ok('backup', 'status'))[0]).toMatchObject({
      keysAtRisk: 0,
      lastBackupAt: expect.any(String),
    });
    expect(statSync(backup).mode & 0o077).toBe(0);
    expect(readFileSync(backup, 'latin1')).not.toMatch(/college|did:ebsi|SQLite|workspace\.db|"d":/);
    expect(readdirSync(original.home)).not.toContain('staging');
    expect((await errorOf(original, 'backup', 'create', backup)).code).toBe('NOT_CONFIRMED');
  });

  it('restores on another computer, where it signs, revokes what was issued before, and repeats no job', async () => {
    const restored = new Workspace({ ...ENV, TRUSTDESK_PASSPHRASE: 'the second vault' });
    await restored.ok('identity', 'list');
    const [summary] = await restored.ok('backup', 'restore', backup);
    expect(summary).toMatchObject({
      restored: 'workspace',
      identities: 7,
      notes: [expect.stringContaining('1 job was under way'), expect.stringContaining('not in the register')],
    });
    expect(readdirSync(summary.setAside)).toEqual(['networks', 'sandbox']);
    expect((await restored.ok('identity', 'list', '--network', 'pilot')).map(({ name }) => name)).toEqual(['office']);

    const [{ token }] = await restored.ok(...ISSUE);
    await restored.ok('credential', 'revoke', earlier.id);
    await restored.ok('did', 'add-service', 'site', 'LinkedDomains', 'https://college.example', '--as', 'college');
    const reports = (await restored.run(['verify', '-', '--json'], { input: `${token}\n${earlier.token}` })).records();
    expect(reports.map(({ verdict }) => verdict)).toEqual(['valid', 'invalid']);
    expect((await restored.ok('tx', 'list')).find(({ title }) => title === 'Under way').state).toBe('stopped');
    await restored.ok('sandbox', 'stop');
  });

  it('leaves a workspace in use as it is, but puts back a key that it has lost', async () => {
    expect((await errorOf(original, 'backup', 'restore', backup)).code).toBe('RESTORE_WOULD_OVERWRITE');
    const [{ keys }] = await original.ok('identity', 'show', 'college');
    rmSync(keyFile(path.join(original.home, 'keys', 'vault'), keys[1].thumbprint));
    expect((await errorOf(original, ...ISSUE, '--yes')).code).toBe('KEY_MISSING');
    expect((await original.ok('backup', 'restore', backup))[0]).toMatchObject({ restored: 'keys', keys: 1 });
    await original.ok(...ISSUE);
  });

  it('puts back a key whose file is damaged', async () => {
    const [{ keys }] = await original.ok('identity', 'show', 'college');
    writeFileSync(keyFile(path.join(original.home, 'keys', 'vault'), keys[1].thumbprint), '');
    expect((await errorOf(original, ...ISSUE, '--yes')).code).toBe('KEY_DAMAGED');
    expect((await original.ok('backup', 'restore', backup))[0]).toMatchObject({ restored: 'keys', keys: 1 });
    await original.ok(...ISSUE);
  });

  it('replaces a damaged workspace, which is kept', async () => {
    const damaged = new Workspace({ ...ENV, TRUSTDESK_PASSPHRASE: 'the third vault' });
    mkdirSync(path.join(damaged.home, 'networks', 'sandbox'), { recursive: true });
    writeFileSync(path.join(damaged.home, 'networks', 'sandbox', 'workspace.db'), 'not a database '.repeat(100));
    const [{ setAside }] = await damaged.ok('backup', 'restore', backup);
    expect(existsSync(path.join(setAside, 'networks', 'sandbox', 'workspace.db'))).toBe(true);
  });
});

describe('a restore changes nothing', () => {
  const empty = new Workspace(ENV);
  async function errorOf(content: Parameters<typeof writeUserFile>[1], env = {}) {
    await writeUserFile(empty.path('given.tdbackup'), content);
    const { records } = await empty.run(['backup', 'restore', 'given.tdbackup', '--json'], { env });
    expect(readdirSync(empty.home)).toEqual(['sandbox']);
    return records()[0].error;
  }

  it('for a wrong passphrase, or a file that is cut off, changed, newer or something else', async () => {
    const bytes = readFileSync(backup);
    expect((await errorOf(bytes, { TRUSTDESK_BACKUP_PASSPHRASE: 'another one' })).code).toBe('PASSPHRASE_WRONG');
    // Without its last box, which is 33 bytes, it ends exactly between two.
    expect(await errorOf(bytes.subarray(0, -33))).toMatchObject(refusal('BACKUP_INVALID', 'cut off'));
    expect(await errorOf(bytes.with(-100, bytes.at(-100)! ^ 1))).toMatchObject(refusal('BACKUP_INVALID', 'damaged'));
    expect((await errorOf('{"format":"trustdesk-backup","version":2}\n')).code).toBe('KEY_FORMAT_TOO_NEW');
    expect(await errorOf('did,role\n')).toMatchObject(refusal('BACKUP_INVALID', 'not a Trustdesk'));
  });

  it('for keys that would have to lie unprotected', async () => {
    expect((await errorOf(readFileSync(backup))).code).toBe('VAULT_NEEDED');
  });

  it.each(['../outside.txt', 'Cache/validators/x', 'keys/vault/vault.json'])('for a file at %s', async (file) => {
    async function* items(): AsyncGenerator<ArchiveItem> {
      yield { kind: 'file', path: file };
    }
    expect(await errorOf(writeArchive(PASSPHRASE, items()))).toMatchObject(refusal('BACKUP_INVALID', 'holds a file'));
  });
});
