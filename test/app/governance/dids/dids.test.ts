import { beforeAll, describe, expect, it } from 'vitest';
import { jwsSigner } from '@app/signing/identities/signers';
import { workspaceKeyring } from '@app/signing/identities/workspace-keyring';
import { PrivateKey } from '@keys/private-key';
import { revealSecret } from '@keys/secrets';
import type { Input } from '@shared/api/index';
import { activeKey } from '@shared/identity';
import { CORE_VERSIONS, CURRENT_VERSIONS, OLDER_VERSIONS } from '@shared/network';
import { signCredential } from '@trust/create/credential';
import { call } from '@wiring/dispatch';
import { approved } from '../../../support/jobs';
import { refusal } from '../../../support/refusal';
import { startSandbox } from '../../../support/sandbox';
import { Workspace } from '../../../support/workspace';
import { openApp, type TestApp } from '../credentials/fixture';

type Change = Input<'dids.change'>['change'];
const inDays = (days: number) => new Date(Date.now() + days * 86_400_000).toISOString();
const soon = () => new Date(Date.now() + 2000);

describe.each([
  ['v5', CURRENT_VERSIONS],
  ['v4', OLDER_VERSIONS],
  ['core', CORE_VERSIONS],
])('on DID Registry %s', (version, versions) => {
  let app: TestApp;
  let made = 0;
  beforeAll(async () => {
    const workspace = new Workspace();
    await startSandbox(workspace, { versions });
    app = await openApp(workspace);
  });

  const show = (did: string) => call(app.context, 'dids.show', { did });
  const identity = (name: string) => call(app.context, 'identities.get', { name });
  const plan = (as: string, wanted: Change, did?: string) =>
    call(app.context, 'dids.change', { as, did, change: wanted });
  const change = (as: string, wanted: Change, did?: string) => approved(app.context, plan(as, wanted, did));
  const stillWrites = (as: string, did?: string) =>
    change(as, { kind: 'addService', id: `s${made++}`, type: 'LinkedDomains', endpoint: 'https://a.example' }, did);

  async function registered() {
    const { name } = await call(app.context, 'identities.create', { name: `organisation-${made++}` });
    const sponsored = call(app.context, 'dids.register', { name, as: 'ministry' });
    if (version !== 'core') return approved(app.context, sponsored).then(() => name);
    await expect(sponsored).rejects.toMatchObject(refusal('METHOD_UNSUPPORTED'));
    return (await app.accredit(`invited-${name}`)).name;
  }

  it('makes each of the nine writes', async () => {
    const name = await registered();
    await expect(stillWrites('ministry', name)).rejects.toMatchObject(refusal('DID_CHANGE_REFUSED', 'not control'));
    await change(name, { kind: 'updateBase', document: '{"alsoKnownAs":["https://a.example"]}' });
    await change(name, { kind: 'addController', controller: 'ministry' });
    await stillWrites('ministry', name);
    await change(name, { kind: 'revokeController', controller: 'ministry' });

    const outside = PrivateKey.generate('EdDSA');
    await change(name, { kind: 'addKey', publicJwk: JSON.stringify(outside.publicJwk), purposes: ['assertionMethod'] });
    await change(name, { kind: 'addPurpose', key: outside.thumbprint, purpose: 'capabilityDelegation' });
    await change(name, { kind: 'expireKey', key: outside.thumbprint, at: inDays(10) });
    await change(name, { kind: 'rollKey', key: 'signing' });
    const view = await show(name);
    expect(view).toMatchObject({
      controllers: [{ name }],
      baseDocument: { alsoKnownAs: ['https://a.example'] },
      warnings: [],
    });
    expect(
      view.keys
        .map(({ held, endsSoon, purposes }) => `${held?.role} ${held?.state} ${endsSoon} ${purposes.length}`)
        .sort(),
    ).toEqual([
      'control active false 2',
      'signing active false 2',
      'signing retired true 2',
      'undefined undefined true 2',
    ]);

    await change(name, {
      kind: 'revokeKey',
      key: view.keys.find(({ held }) => !held)!.fingerprint!.slice(0, 9),
      since: inDays(-1),
    });
    await change(name, { kind: 'removeService', id: view.services[0]!.id });
    expect(await show(name)).toMatchObject({ keys: { length: 3 }, services: [] });
  });

  it('refuses each step that would lock the owner out', async () => {
    const name = await registered();
    const steps: Change[] = [
      { kind: 'revokeKey', key: 'control' },
      { kind: 'expireKey', key: 'control', at: inDays(7000) },
      { kind: 'rollKey', key: 'control' },
      { kind: 'revokeController', controller: name },
    ];
    for (const step of steps) await expect(plan(name, step), step.kind).rejects.toMatchObject({ code: 'LOCK_OUT' });

    // A second control key that is kept elsewhere gives this workspace no way in.
    await change(name, {
      kind: 'addKey',
      role: 'control',
      publicJwk: JSON.stringify(PrivateKey.generate('ES256K').publicJwk),
    });
    await expect(plan(name, steps[0]!)).rejects.toMatchObject({ code: 'LOCK_OUT' });
    await expect(
      plan(name, { kind: 'addKey', publicJwk: JSON.stringify(revealSecret(PrivateKey.generate('ES256'))) }),
    ).rejects.toMatchObject(refusal('DID_CHANGE_REFUSED', 'private'));
  });

  it('refuses a lock-out that two harmless steps would make together', async () => {
    const name = await registered();
    const first = activeKey(await identity(name), 'control')!.id;
    await change(name, { kind: 'addKey', role: 'control' });
    const reviews = [
      await plan(name, { kind: 'revokeKey', key: first, since: inDays(-1) }),
      await plan(name, { kind: 'revokeKey', key: 'control' }),
    ];
    await approved(app.context, reviews[0]!);
    await expect(approved(app.context, reviews[1]!)).rejects.toMatchObject({ code: 'LOCK_OUT' });
    await stillWrites(name);
  });

  it('rotates both keys of an issuer, whose credentials stay valid and revocable', async () => {
    const before = await app.issue();
    const old = await identity('university');
    for (const key of ['control', 'signing', 'encryption'])
      await approved(app.context, call(app.context, 'dids.rotate', { as: 'university', key }));
    const now = await identity('university');
    expect(now.keys.map(({ state }) => state)).toEqual(['retired', 'retired', 'retired', 'active', 'active', 'active']);
    await expect(jwsSigner(app.context, now, { reason: '', keyId: old.keys[1]!.id })).rejects.toMatchObject(
      refusal('KEY_UNSUITABLE', 'retired'),
    );

    await stillWrites('university');
    const after = await app.issue();
    expect([(await app.verify(before.token)).verdict, (await app.verify(after.token)).verdict]).toEqual([
      'valid',
      'valid',
    ]);
    expect(await app.change('revoke', before.id)).toMatchObject({ published: true });
  });

  it('leaves no key behind when a rotation is declined, and will not strand the Support Office’s policies', async () => {
    await call(app.context, 'dids.rotate', { as: 'ministry', key: 'signing' });
    expect((await identity('ministry')).keys).toHaveLength(3);
    await expect(call(app.context, 'dids.rotate', { as: 'support-office', key: 'control' })).rejects.toMatchObject(
      refusal('LOCK_OUT', 'Policies Registry'),
    );
  });

  it.each(['in its grace', 'ended'])('voids a retired key that was stolen too, %s', async (state) => {
    const { name: as } = await app.accredit(`rotated ${state}`);
    const first = await app.issue({ as, status: 'none' });
    const old = activeKey(await identity(as), 'signing')!;
    await approved(app.context, call(app.context, 'dids.rotate', { as, key: 'signing' }));
    if (state === 'ended') {
      await change(as, { kind: 'expireKey', key: old.id, at: new Date(Date.now() + 5000).toISOString() });
      await expect.poll(async () => (await show(as)).keys, { timeout: 30_000 }).toHaveLength(2);
    }
    expect((await app.verify(first.token)).verdict).toBe('valid');

    await approved(app.context, call(app.context, 'dids.stolen', { as, keys: ['all'] }));
    expect((await app.verify(first.token, soon())).verdict).toBe('invalid');
  });

  it('is not stopped by stolen keys that are revoked already, and says what cannot be voided', async () => {
    const { name: as } = await app.accredit('rotated for good');
    for (const key of ['control', 'signing'])
      await approved(app.context, call(app.context, 'dids.rotate', { as, key, graceDays: 0 }));
    const { token } = await app.issue({ as, status: 'none' });
    const keys = (await identity(as)).keys.map(({ id }) => id);
    await expect(call(app.context, 'dids.stolen', { as, keys: [keys[0]!] })).rejects.toMatchObject(
      refusal('DID_CHANGE_REFUSED', 'ended already'),
    );

    const review = await call(app.context, 'dids.stolen', { as, keys });
    expect(review.warnings).toContainEqual(expect.stringContaining('lets nobody change that'));
    await approved(app.context, review);
    expect((await app.verify(token, soon())).verdict).toBe('invalid');
  });

  it('recovers from a theft after a roll, which on Core fixes the old key’s end', async () => {
    const { name: as } = await app.accredit('rolled');
    await change(as, { kind: 'rollKey', key: 'signing' });
    const { token } = await app.issue({ as, status: 'none' });
    const review = await call(app.context, 'dids.stolen', { as, keys: ['all'] });
    expect(review.warnings.some((warning) => warning.includes('lets nobody change'))).toBe(version === 'core');
    await approved(app.context, review);
    expect((await app.verify(token, soon())).verdict).toBe('invalid');
  });

  it('will not end the key through which another DID of ours is controlled', async () => {
    const [owner, owned] = [await registered(), await registered()];
    await change(owned, { kind: 'addController', controller: owner });
    await change(owned, { kind: 'revokeController', controller: owned });
    await change(owner, { kind: 'addController', controller: 'ministry' });
    await expect(plan(owner, { kind: 'revokeKey', key: 'control' })).rejects.toMatchObject(refusal('LOCK_OUT', owned));
  });

  it('takes a stolen DID back, so that not even a backdated forgery verifies', async () => {
    const victim = await app.accredit('victim');
    const genuine = await app.issue({ as: 'victim', status: 'none' });
    await app.issue({ as: 'victim' });
    const stolenKey = activeKey(victim, 'signing')!;
    const secret = await workspaceKeyring(app.context).load(stolenKey);
    const thief = {
      did: victim.did,
      kid: `${victim.did}#${stolenKey.id}`,
      alg: 'ES256' as const,
      sign: async (data: Uint8Array) => secret.sign(data),
    };
    const forged = await signCredential(thief, { ...genuine.vc, id: `urn:uuid:${crypto.randomUUID()}` });
    expect((await app.verify(forged)).verdict).toBe('valid');
    await change('victim', {
      kind: 'addKey',
      role: 'control',
      publicJwk: JSON.stringify(PrivateKey.generate('ES256K').publicJwk),
    });

    const recover = (evict?: boolean) => call(app.context, 'dids.stolen', { as: 'victim', keys: ['all'], evict });
    await expect(recover()).rejects.toMatchObject(refusal('DID_CHANGE_REFUSED', 'thief'));
    expect((await recover(false)).warnings).toContainEqual(expect.stringContaining('left in place'));
    const review = await recover(true);
    expect(review.warnings.some((warning) => warning.includes('does not end its control'))).toBe(version === 'v4');
    await approved(app.context, review);

    expect((await app.verify(forged, soon())).verdict).toBe('invalid');
    expect((await show('victim')).keys.map(({ held }) => held?.state)).toEqual(['active', 'active']);
    expect((await app.verify((await app.issue({ as: 'victim' })).token)).verdict).toBe('valid');
    await stillWrites('victim');
  });
});
