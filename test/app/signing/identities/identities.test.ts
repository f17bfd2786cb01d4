import { rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { cardFingerprint, openSealed, parseCard, sealToCard } from '@app/signing/identities/cards';
import { lockNeedsVault } from '@app/signing/identities/key-status';
import { workspaceKeyring } from '@app/signing/identities/workspace-keyring';
import type { Context } from '@app/workspace/context';
import { keyFile } from '@keys/key-store';
import { PrivateKey } from '@keys/private-key';
import { revealSecret } from '@keys/secrets';
import type { Identity } from '@shared/identity';
import { call } from '@wiring/dispatch';
import { contextOf } from '../../../support/context';
import { approved } from '../../../support/jobs';
import { refusal } from '../../../support/refusal';
import { Workspace } from '../../../support/workspace';

const workspace = new Workspace();
let context: Context;
let college: Identity;

beforeAll(async () => {
  context = await contextOf(workspace);
  college = await call(context, 'identities.create', { name: 'Université Libre' });
});

describe('names', () => {
  it('are found in any case, and cannot be taken twice or from the demo chain', async () => {
    expect((await call(context, 'identities.get', { name: 'UNIVERSITÉ LIBRE'.normalize('NFD') })).did).toBe(
      college.did,
    );
    for (const name of ['université libre', 'Root']) {
      await expect(call(context, 'identities.create', { name })).rejects.toMatchObject({ code: 'IDENTITY_EXISTS' });
    }
  });

  it.each(['', '../up', 'did:ebsi:z', 'a\u202Eb', 'x'.repeat(65)])('cannot be %j', async (name) => {
    await expect(call(context, 'identities.create', { name })).rejects.toMatchObject({ code: 'IDENTITY_NAME_INVALID' });
  });
});

describe('a card', () => {
  it('has one fingerprint however it was mailed or saved, and another if a key is swapped', async () => {
    const { card, fingerprint } = await call(context, 'identities.card', { name: college.name });
    const text = JSON.stringify(card, null, 2);
    expect(text).not.toMatch(/"d"/);
    expect(
      cardFingerprint(parseCard(`Dear all,\r\n${text.replace(/^/gm, '> ').replaceAll('\n', '\r\n')}\r\nRegards`)),
    ).toBe(fingerprint);
    writeFileSync(workspace.path('card.json'), `\uFEFF${text}`, 'utf16le');
    const [{ subject }] = await workspace.ok(
      'issue',
      '--as',
      'university',
      '--to',
      'card.json',
      '--type',
      'Diploma',
      '--status',
      'none',
    );
    expect(subject).toBe(college.did);

    const swapped = card.keys.with(2, { ...card.keys[2]!, publicJwk: PrivateKey.generate('ES256').publicJwk });
    expect(cardFingerprint({ ...card, keys: swapped })).not.toBe(fingerprint);
    expect(() => parseCard(text.slice(0, -40))).toThrow(expect.objectContaining(refusal('CARD_INVALID', 'cut off')));
  });

  it('seals a secret that only its holder opens', async () => {
    const sealed = await sealToCard(
      (await call(context, 'identities.card', { name: college.name })).card,
      'an invitation',
    );
    expect(await openSealed(context, college, sealed)).toBe('an invitation');
    const ministry = await call(context, 'identities.get', { name: 'ministry' });
    await expect(openSealed(context, ministry, sealed)).rejects.toMatchObject({ code: 'SEAL_NOT_OURS' });
  });
});

describe('importing', () => {
  let other: Context;
  let university: Identity;
  const secretOf = async (role: string) =>
    revealSecret(await workspaceKeyring(context).export(university.keys.find((key) => key.role === role)!));
  const hexOf = async (role: string) => Buffer.from((await secretOf(role)).d, 'base64url').toString('hex');

  beforeAll(async () => {
    university = await call(context, 'identities.get', { name: 'university' });
    other = await contextOf(new Workspace({ TRUSTDESK_PASSPHRASE: 'long enough' }), {
      network: context.network.baseUrl,
    });
  });

  it('finds the DID and the curve of bare hex in the registry, and the result signs', async () => {
    const first = await call(other, 'identities.import', { name: 'uni', source: await hexOf('control') });
    expect([first.identity.did, first.notes]).toEqual([
      university.did,
      [expect.stringContaining('Check that this is your DID')],
    ]);
    const { identity } = await call(other, 'identities.import', { name: 'uni', source: await hexOf('signing') });
    expect(identity.keys.map(({ role, algorithm, storage }) => [role, algorithm, storage])).toEqual([
      ['control', 'ES256K', 'vault'],
      ['encryption', 'ES256', 'vault'],
      ['signing', 'ES256', 'vault'],
    ]);
    const { review, batch } = await call(other, 'credentials.issue', {
      as: 'uni',
      to: college.did,
      types: ['Diploma'],
    });
    expect(review.warnings).toEqual([expect.stringContaining('can never be revoked')]);
    const elsewhere = { ...other, network: { ...other.network, kind: 'production' as const } };
    await expect(
      call(elsewhere, 'credentials.issue', { as: 'uni', to: college.did, types: ['Diploma'] }),
    ).rejects.toMatchObject({ code: 'STATUS_LIST_NEEDED' });
    await approved(other, review);
    const [issued] = (await call(other, 'credentials.list', { batch })).items;
    const { token } = await call(other, 'credentials.get', { id: issued!.id });
    expect((await workspace.run(['verify', '-'], { input: token })).status).toBe(0);
  });

  it('puts back a key that the store has lost', async () => {
    const { thumbprint } = university.keys.find(({ role }) => role === 'signing')!;
    const keyring = workspaceKeyring(other);
    rmSync(keyFile(path.join(keyring.folder, 'vault'), thumbprint));
    keyring.lock();
    await keyring.unlock('long enough');
    await expect(keyring.load({ thumbprint, storage: 'vault' })).rejects.toMatchObject({ code: 'KEY_MISSING' });
    await call(other, 'identities.import', { name: 'uni', source: JSON.stringify(await secretOf('signing')) });
    expect((await keyring.load({ thumbprint, storage: 'vault' })).thumbprint).toBe(thumbprint);
  });

  it('refuses a key that the named DID does not list', async () => {
    const source = JSON.stringify(revealSecret(PrivateKey.generate('ES256')));
    const student = await call(context, 'identities.get', { name: 'student' });
    for (const did of [university.did, student.did]) {
      await expect(call(other, 'identities.import', { name: 'stranger', source, did })).rejects.toMatchObject({
        code: 'KEY_NOT_REGISTERED',
      });
    }
  });

  it('never stores a key from outside unprotected, and never repeats one typed in place of its file', async () => {
    const secret = '1f'.repeat(32);
    const piped = await workspace.run(['identity', 'import', 'outsider', '-', '--json'], { input: secret });
    expect(piped.records()[0].error.code).toBe('VAULT_NEEDED');
    const mistaken = await workspace.run(['identity', 'import', 'outsider', secret]);
    expect([mistaken.status, mistaken.stderr.includes(secret)]).toEqual([2, false]);
  });
});

it('locks a console that was unlocked by hand once nobody has been there for the set time', async () => {
  const emit = vi.fn();
  const opened = await contextOf(new Workspace(), { network: 'pilot', emit });
  expect((await call(opened, 'identities.status', {})).newKeysGoTo).toBe('none');
  await call(opened, 'identities.createVault', { passphrase: 'long enough' });
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval', 'Date'] });
  onTestFinished(() => void vi.useRealTimers());
  await call(opened, 'identities.setIdle', { minutes: 1 });
  const lockedAfter = async (ms: number) => {
    emit.mockClear();
    vi.advanceTimersByTime(ms);
    return (await call(opened, 'identities.status', {})).locked;
  };
  expect(await lockedAfter(50_000)).toBe(false);
  await call(opened, 'identities.stillHere', {});
  expect([await lockedAfter(50_000), await lockedAfter(15_000), emit.mock.calls]).toEqual([
    false,
    true,
    [[{ type: 'changed' }]],
  ]);
  await expect(call(opened, 'identities.create', { name: 'late' })).rejects.toMatchObject({ code: 'KEYS_LOCKED' });
});

it("locks a keychain's keys when idle, and has a passphrase chosen for that before it uses one", async () => {
  const opened = await contextOf(new Workspace(), { network: 'pilot' });
  const keyring = workspaceKeyring(opened);
  const key = PrivateKey.generate('ES256');
  vi.spyOn(keyring.keychain, 'probe').mockResolvedValue({ state: 'available' });
  vi.spyOn(keyring.keychain, 'read').mockResolvedValue(key);
  keyring.guardKeychainWithVault(() => lockNeedsVault(opened));
  const use = () => keyring.load({ thumbprint: key.thumbprint, storage: 'keychain' });
  await expect(use()).rejects.toMatchObject({ code: 'VAULT_NEEDED' });
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval', 'Date'] });
  onTestFinished(() => void vi.useRealTimers());
  await call(opened, 'identities.createVault', { passphrase: 'long enough' });
  expect(await use()).toBe(key);
  vi.advanceTimersByTime(14 * 60_000);
  expect((await call(opened, 'identities.status', {})).locked).toBe(false);
  vi.advanceTimersByTime(2 * 60_000);
  await expect(call(opened, 'identities.unlock', {})).rejects.toMatchObject({ code: 'KEYS_LOCKED' });
  await expect(use()).rejects.toMatchObject({ code: 'KEYS_LOCKED' });
});
