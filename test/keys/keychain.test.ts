import { on, once } from 'node:events';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import WebSocket from 'ws';
import { Workspace } from '../support/workspace';
import { startKeyring } from './gnome-keyring';

const workspace = new Workspace();
const storages = (identity: any) => identity.keys.map(({ storage }: any) => storage);
const ISSUE = ['issue', '--as', 'university', '--to', 'student', '--type', 'Diploma', '--yes', '--json'];

describe.runIf(process.platform === 'linux')('with a real gnome-keyring', () => {
  let keyring: Awaited<ReturnType<typeof startKeyring>>;
  beforeAll(async () => {
    keyring = await startKeyring(workspace);
    Object.assign(workspace.env, keyring.env);
  });

  it('keeps keys there and nowhere on the disk, and signs with them after the keyring restarts', async () => {
    const [college] = await workspace.ok('identity', 'create', 'college');
    expect(storages(college)).toEqual(['keychain', 'keychain', 'keychain']);
    expect(existsSync(path.join(workspace.home, 'keys'))).toBe(false);

    await keyring.stop();
    await keyring.start();
    await workspace.ok(...ISSUE, '--out', 'diploma.jwt');
    expect((await workspace.ok('verify', 'diploma.jwt'))[0].verdict).toBe('valid');
  });

  it('signs nothing in a console that shows its keys as locked', async () => {
    const guarded = new Workspace({ ...keyring.env });
    const passphrase = 'long enough';
    await guarded.ok('identity', 'list');
    await guarded.run(['vault', 'create'], { env: { TRUSTDESK_PASSPHRASE: passphrase } });
    const url = new URL((await guarded.serve(['open', '--no-launch'])).url);
    const socket = new WebSocket(`ws://${url.host}/bridge`, ['trustdesk', url.searchParams.get('token')!], {
      origin: url.origin,
    });
    await once(socket, 'open');
    const ask = async (method: string, input = {}) => {
      const id = crypto.randomUUID();
      socket.send(JSON.stringify({ type: 'call', id, method, input }));
      for await (const [data] of on(socket, 'message')) {
        const message = JSON.parse(String(data));
        if (message.id === id && message.reply) return message.reply;
      }
    };

    expect((await ask('identities.status')).result).toMatchObject({ keychain: 'available', locked: true });
    const { review } = (await ask('credentials.issue', { as: 'university', to: 'student', types: ['Diploma'] })).result;
    expect(await ask('jobs.approve', { reviewId: review.id })).toMatchObject({ error: { code: 'KEYS_LOCKED' } });
    await ask('identities.unlock', { passphrase });
    expect(await ask('jobs.approve', { reviewId: review.id })).toMatchObject({ result: { state: 'done' } });
    socket.close();
  });

  it('says that the keychain is locked, not that the key is lost, and makes no backup without it', async () => {
    await keyring.lock();
    const { status, records } = await workspace.run(ISSUE);
    expect(records()[0].error).toMatchObject({
      code: 'KEYCHAIN_UNAVAILABLE',
      remedy: expect.stringContaining('unlock'),
    });
    expect(status).toBe(3);

    const backup = await workspace.run(['backup', 'create', 'partial.tdbackup'], {
      env: { TRUSTDESK_BACKUP_PASSPHRASE: 'long enough' },
    });
    expect([backup.status, existsSync(workspace.path('partial.tdbackup'))]).toEqual([3, false]);
    const created = await workspace.run(['identity', 'create', 'office', '--network', 'pilot', '--json']);
    expect(created.records()[0].error.code).toBe('VAULT_NEEDED');
  });

  it('starts and verifies when the keyring is gone, and offers the vault for a key that matters', async () => {
    await keyring.stop();
    expect((await workspace.ok('verify', 'diploma.jwt'))[0].verdict).toBe('valid');
    expect((await workspace.ok('vault', 'status'))[0]).toMatchObject({ keychain: 'unavailable', vault: 'absent' });

    const create = ['identity', 'create', 'office', '--network', 'pilot', '--json'];
    expect((await workspace.run(create)).records()[0].error.code).toBe('VAULT_NEEDED');
    const [office] = (await workspace.run(create, { env: { TRUSTDESK_PASSPHRASE: 'long enough' } })).records();
    expect(storages(office)).toEqual(['vault', 'vault', 'vault']);
  });
});
