import { cpSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { credentialIdsIn } from '@app/governance/credentials/token-ids';
import { positionsIn } from '@app/governance/status/list-copies';
import { fileExchange } from '@app/workspace/files/exchange';
import { referencesOf } from '@ebsi/references';
import { capabilitiesOf } from '@shared/capabilities';
import { CORE_VERSIONS, CURRENT_VERSIONS } from '@shared/network';
import { call } from '@wiring/dispatch';
import { contextOf } from '../../../support/context';
import { approved } from '../../../support/jobs';
import { startSandbox, type TestSandbox } from '../../../support/sandbox';
import { staticHost } from '../../../support/static-host';
import { Workspace } from '../../../support/workspace';
import { openApp, type TestApp } from './fixture';

const passphrase = 'a backup passphrase';

describe.each([
  ['the legacy APIs', CURRENT_VERSIONS],
  ['Core', CORE_VERSIONS],
])('on %s', (_name, versions) => {
  const keepsId = capabilitiesOf({ versions }).proxyUpdateKeepsId;
  let sandbox: TestSandbox;
  let app: TestApp;
  let made = 0;
  beforeAll(async () => {
    sandbox = await startSandbox(new Workspace(), { versions });
    app = await openApp(sandbox.workspace);
  });
  const verdictOf = async ({ token }: { token: string }) => (await app.verify(token)).verdict;

  async function newHost() {
    const folder = app.workspace.path(`public-${made++}`);
    mkdirSync(folder);
    return Object.assign(await staticHost(app.workspace, folder), { folder });
  }

  async function upload(as: string, { folder }: { folder: string }, { context } = app) {
    for (const { id } of await call(context, 'credentials.statusLists', { as })) {
      for (const file of await call(context, 'credentials.listFiles', { id }))
        cpSync(fileExchange(context).pathOf(file), `${folder}/${file.name}`);
    }
  }

  async function addProxy(as: string) {
    const host = await newHost();
    await approved(app.context, (await call(app.context, 'credentials.createList', { as, prefix: host.url }))!);
    await upload(as, host);
    const job = await approved(app.context, call(app.context, 'proxies.add', { as, prefix: host.url }));
    return { host, proxyId: (job.result as any).proxyId as string };
  }

  /** An issuer whose lists are static files, with one credential. */
  async function issuer() {
    const { name: as } = await app.accredit(`college-${made++}`);
    const { host, proxyId } = await addProxy(as);
    const issued = await app.issue({ as });
    async function revoke() {
      await app.change('revoke', issued.id);
      await upload(as, host);
    }
    return { as, host, proxyId, issued, id: issued.statusListId!, revoke };
  }

  /** The workspace as it is now, as a second one on the same network. */
  async function olderCopy() {
    const workspace = new Workspace();
    const { folder } = sandbox.workspace;
    const { file } = await call(app.context, 'backup.create', { passphrase });
    const path = `${folder}/backup-${made++}`;
    cpSync(fileExchange(app.context).pathOf(file), path);
    const empty = await contextOf(workspace, { offline: true });
    await call(empty, 'backup.restore', { file: fileExchange(empty).admit(path), passphrase });
    // It must meet the living ledger, and not a copy of its own.
    const context = await contextOf(workspace, { offline: true });
    context.ports.sandbox = app.context.ports.sandbox;
    return { ...app, context };
  }

  describe('a restored workspace', () => {
    let one: Awaited<ReturnType<typeof issuer>>;
    let old: TestApp;
    let other: { id: string };
    let later: { id: string; token: string };
    beforeAll(async () => {
      one = await issuer();
      other = await app.issue({ as: one.as });
      old = await olderCopy();
      later = await app.issue({ as: one.as });
      await one.revoke();
    });
    const stateIn = async ({ context }: TestApp) =>
      (await call(context, 'credentials.get', { id: one.issued.id })).credential.state;

    it('signs, exports, rotates and moves nothing while the published list cannot be read', async () => {
      const { as, id, proxyId } = one;
      const elsewhere = await newHost();
      await upload(as, elsewhere);
      one.host.answer = (_request, response) => response.writeHead(404).end();
      const attempts = [
        () => call(old.context, 'credentials.signList', { id }),
        () => call(old.context, 'credentials.listFiles', { id }),
        () => call(old.context, 'dids.rotate', { as, key: 'signing' }),
        ...(keepsId ? [() => call(old.context, 'proxies.update', { as, proxyId, prefix: elsewhere.url })] : []),
      ];
      for (const attempt of attempts) await expect(attempt()).rejects.toMatchObject({ code: 'STATUS_LIST_UNREADABLE' });
      const change = await call(old.context, 'credentials.changeStatus', { ids: [other.id], change: 'revoke' });
      await approved(old.context, change!);
      expect(await call(old.context, 'credentials.statusLists', { as })).toMatchObject([{ state: 'unsigned' }]);
      one.host.answer = undefined;
    });

    it('reads the host when the registry fails, and keeps the revocation through a rotation', async () => {
      await sandbox.faults({ requests: [{ answer: 404, match: '-revocation.jwt' }] });
      await approved(old.context, call(old.context, 'credentials.signList', { id: one.id }));
      await sandbox.faults();
      expect(await stateIn(old)).toBe('revoked');
      await approved(old.context, call(old.context, 'dids.rotate', { as: one.as, key: 'signing', graceDays: 0 }));
      await upload(one.as, one.host, old);
      expect((await app.verify(one.issued.token)).code).toBe('CREDENTIAL_REVOKED');
    });

    it('revokes by its file what was issued after the backup, and takes in no altered token', async () => {
      const idsIn = (token: string) => credentialIdsIn(old.context, Buffer.from(token), 'file');
      const revoke = async (token: string) =>
        call(old.context, 'credentials.changeStatus', { ids: await idsIn(token), change: 'revoke' });
      const altered = later.token.replace(/[^.]+$/, one.issued.token.split('.')[2]!);
      await expect(revoke(altered)).rejects.toMatchObject({ code: 'CREDENTIAL_UNKNOWN' });
      await approved(old.context, (await revoke(later.token))!);
      await upload(one.as, one.host, old);
      expect((await app.verify(later.token)).code).toBe('CREDENTIAL_REVOKED');
    });

    it('gives new credentials a list of their own', async () => {
      const request = { as: one.as, to: 'student', types: ['Diploma'] };
      const { review, batch } = await call(old.context, 'credentials.issue', request);
      await approved(old.context, review);
      await upload(one.as, one.host, old);
      const [row] = (await call(old.context, 'credentials.list', { batch })).items;
      expect([row!.statusListId === one.id, row!.verdict]).toEqual([false, 'valid']);
    });
  });

  // No generation differs in this.
  describe.runIf(versions === CURRENT_VERSIONS)('a suspension that the published list lacks', () => {
    const signing = ({ context }: TestApp, id: string) => call(context, 'credentials.signList', { id });
    const change = async ({ context }: TestApp, wanted: 'suspend' | 'resume' | 'revoke', id: string) =>
      (await call(context, 'credentials.changeStatus', { ids: [id], change: wanted }))!;

    it('is named in the review, so that a colleague’s resumption can be followed', async () => {
      const [issued, other] = [await app.issue(), await app.issue()];
      const id = issued.statusListId!;
      await app.change('suspend', issued.id);
      expect((await signing(app, id)).warnings).toEqual([]);
      const colleague = await olderCopy();
      await approved(colleague.context, change(colleague, 'resume', issued.id));
      expect(await verdictOf(issued)).toBe('valid');

      const named = expect.stringContaining(issued.id);
      expect((await signing(app, id)).warnings).toEqual([named]);
      expect((await change(app, 'revoke', other.id)).warnings).toContainEqual(named);
      const resuming = await change(app, 'resume', issued.id);
      expect(resuming.warnings).toEqual([]);
      await approved(app.context, resuming);
      await approved(app.context, signing(app, id));
      expect(await verdictOf(issued)).toBe('valid');
    });

    it('comes back, since whoever signed that list may never have seen it', async () => {
      const { as, id, host, issued } = await issuer();
      const other = await app.issue({ as });
      const [earlier, colleague] = [await newHost(), await olderCopy()];
      await upload(as, earlier);
      await app.change('suspend', issued.id);
      await upload(as, host);
      expect(await call(app.context, 'credentials.checkList', { id })).toMatchObject({ state: 'published' });
      cpSync(earlier.folder, host.folder, { recursive: true });
      await approved(colleague.context, change(colleague, 'revoke', other.id));
      await upload(as, host, colleague);
      expect(await verdictOf(issued)).toBe('valid');

      await approved(app.context, signing(app, id));
      await upload(as, host);
      expect((await app.verify(issued.token)).code).toBe('CREDENTIAL_SUSPENDED');
      expect((await app.verify(other.token)).code).toBe('CREDENTIAL_REVOKED');
    });

    it('is taken over again if a colleague suspends an accreditation anew', async () => {
      const act = ({ context }: TestApp, method: 'endings.suspend' | 'endings.resume') =>
        approved(context, call(context, method, { as: 'ministry', did: 'university' }));
      await act(app, 'endings.suspend');
      const colleague = await olderCopy();
      await act(colleague, 'endings.resume');
      const { id } = (await call(app.context, 'credentials.statusLists', { as: 'ministry' }))[0]!;
      await call(app.context, 'credentials.checkList', { id });
      await act(colleague, 'endings.suspend');

      await approved(app.context, signing(app, id));
      const [, file] = await call(app.context, 'credentials.listFiles', { id });
      expect(positionsIn(readFileSync(fileExchange(app.context).pathOf(file!), 'utf8'))).toHaveLength(1);
      await act(app, 'endings.resume');
    });
  });

  it('signs from the register alone only when told that the hosted copy is lost', async () => {
    const { as, id, host, issued } = await issuer();
    rmSync(host.folder, { recursive: true });
    expect(await app.change('revoke', issued.id)).toMatchObject({ state: 'revoked', published: false });
    const review = await call(app.context, 'credentials.signList', { id, hostLost: true });
    await approved(app.context, review);
    await upload(as, host);
    expect([review.confirmText, await verdictOf(issued)]).toEqual([id, 'invalid']);
  });

  it('does not call a revocation published once its host has gone back', async () => {
    const { as, id, host, issued, revoke } = await issuer();
    const earlier = await newHost();
    await upload(as, earlier);
    await revoke();
    expect(await call(app.context, 'credentials.checkList', { id })).toMatchObject({ state: 'published' });
    cpSync(earlier.folder, host.folder, { recursive: true });
    const { status, records } = await app.workspace.run(['credential', 'revoke', issued.id, '--yes', '--json']);
    expect([status, records()[0].published]).toEqual([3, false]);
  });

  it('keeps the suspension bit of a credential that is then revoked', async () => {
    const { as, id, host, issued, revoke } = await issuer();
    await app.change('suspend', issued.id);
    await revoke();
    const bits = (purpose: string) => positionsIn(readFileSync(`${host.folder}/${id}-${purpose}.jwt`, 'utf8'));
    expect([bits('revocation'), bits('suspension')]).toEqual([[issued.statusIndex], [issued.statusIndex]]);
    expect((await app.verify(issued.token)).code).toBe('CREDENTIAL_REVOKED');
    expect(await call(app.context, 'credentials.checkList', { id })).toMatchObject({
      issuer: { name: as },
      state: 'published',
    });
  });

  it('points no proxy to an earlier export, even one that was current at the review', async () => {
    const { as, proxyId, issued, revoke } = await issuer();
    const earlier = await newHost();
    await upload(as, earlier);
    const update = () => call(app.context, 'proxies.update', { as, proxyId, prefix: earlier.url });
    const review = keepsId ? await update() : undefined;
    await revoke();
    await expect(update()).rejects.toThrow(/still serves another version/);
    if (review) await expect(approved(app.context, review)).rejects.toThrow(/still serves another version/);
    expect(await verdictOf(issued)).toBe('invalid');
  });

  it.runIf(keepsId)('gives a proxy that was changed and removed its id back', async () => {
    const { as, host, proxyId, issued } = await issuer();
    const second = await newHost();
    await upload(as, second);
    await approved(app.context, call(app.context, 'proxies.update', { as, proxyId, prefix: second.url }));
    await approved(app.context, call(app.context, 'proxies.remove', { as, proxyId }));
    const add = () => call(app.context, 'proxies.add', { as, prefix: second.url });

    host.answer = (request) => request.destroy();
    await expect(add()).rejects.toThrow(/only by way of its first address/);
    host.answer = undefined;
    await approved(app.context, add());
    expect((await call(app.context, 'proxies.list', { as })).items).toMatchObject([{ proxyId, prefix: second.url }]);
    expect(await verdictOf(issued)).toBe('valid');
  });

  it.runIf(!keepsId)('changes no proxy that a live credential names, and lets a second one take over', async () => {
    const { as, proxyId, issued } = await issuer();
    const headers = ['Cache-Control: no-cache'];
    await expect(call(app.context, 'proxies.update', { as, proxyId, headers })).rejects.toMatchObject({
      code: 'PROXY_IN_USE',
    });
    const second = await addProxy(as);
    const job = await approved(
      app.context,
      call(app.context, 'proxies.update', { as, proxyId: second.proxyId, headers }),
    );
    await upload(as, second.host);
    const next = await app.issue({ as });
    expect(next.vc.credentialStatus[0].statusListCredential).toContain((job.result as any).proxyId);
    expect([await verdictOf(issued), await verdictOf(next)]).toEqual(['valid', 'valid']);
  });

  it.runIf(!keepsId)('changes a proxy once its credentials are revoked, and goes on issuing behind it', async () => {
    const { as, host, proxyId, issued, revoke } = await issuer();
    await app.change('suspend', issued.id);
    const update = () => call(app.context, 'proxies.update', { as, proxyId, headers: ['Cache-Control: no-cache'] });
    await expect(update()).rejects.toMatchObject({ code: 'PROXY_IN_USE' });
    await revoke();
    const job = await approved(app.context, update());
    await upload(as, host);
    const next = await app.issue({ as });
    expect(next.vc.credentialStatus[0].statusListCredential).toContain((job.result as any).proxyId);
    expect([(await verdictOf(issued)) === 'valid', await verdictOf(next)]).toEqual([false, 'valid']);
  });

  it('does not exit 0 for a credential whose list is not hosted yet', async () => {
    const { as, host } = await issuer();
    await approved(app.context, (await call(app.context, 'credentials.createList', { as, prefix: host.url }))!);
    const issue = () => app.workspace.run(`issue --as ${as} --to student --type Diploma --yes`.split(' '));
    const early = await issue();
    await upload(as, host);
    expect([early.status, await verdictOf({ token: early.stdout.trim() }), (await issue()).status]).toEqual([
      3,
      'valid',
      0,
    ]);
  });

  it('brings back a removed proxy, and what was revoked behind it stays revoked', async () => {
    const { as, host, proxyId, issued, revoke } = await issuer();
    const kept = await app.issue({ as });
    await revoke();
    await approved(app.context, call(app.context, 'proxies.remove', { as, proxyId }));
    expect(await verdictOf(kept)).not.toBe('valid');
    await approved(app.context, call(app.context, 'proxies.add', { as, prefix: host.url }));
    expect([await verdictOf(issued), await verdictOf(kept)]).toEqual(['invalid', 'valid']);
  });

  it('suspends, resumes and revokes in the list that the sandbox hosts', async () => {
    const issued = await app.issue();
    const verdicts = [await verdictOf(issued)];
    for (const change of ['suspend', 'resume', 'revoke'] as const) {
      expect(await app.change(change, issued.id)).toMatchObject({ published: true });
      verdicts.push(await verdictOf(issued));
    }
    expect(verdicts).toEqual(['valid', 'invalid', 'valid', 'invalid']);
  });

  it('takes a schema of an older draft only where the registry does', async () => {
    const source = JSON.stringify({ $schema: 'http://json-schema.org/draft-07/schema#', required: ['number'] });
    const outcome = await call(app.context, 'schemas.register', { as: 'support-office', source }).then(
      ({ review }) => review?.title,
      ({ code }) => code,
    );
    expect(outcome).toBe(sandbox.versions.schemasRegistry === 'core' ? 'SCHEMA_FILE_INVALID' : 'Register a schema');
  });

  it('registers and revises a schema for its policy holder alone, and issues under it', async () => {
    const number = { required: ['number'], properties: { number: { type: 'integer' } } };
    const register = (title: string, as = 'support-office') =>
      call(app.context, 'schemas.register', {
        as,
        source: JSON.stringify({
          title,
          allOf: [{ $ref: referencesOf(sandbox).standardSchemas.attestation }],
          properties: { credentialSubject: number },
        }),
      });
    await expect(register('Card', 'university')).rejects.toMatchObject({ code: 'SCHEMA_NOT_PERMITTED' });
    const { id, review } = await register('Card');
    await approved(app.context, review!);
    await approved(app.context, (await register('Library card')).review!);
    expect((await call(app.context, 'schemas.list', {})).items).toContainEqual(
      expect.objectContaining({ id, title: 'Library card' }),
    );
    const { name: as } = await app.accredit('library', { types: ['Card'], schema: id });
    await expect(app.planIssue({ as, types: ['Card'] })).rejects.toThrow(/number is required/);
    expect(await verdictOf(await app.issue({ as, types: ['Card'], fields: [['number', '7']] }))).toBe('valid');
  });

  it('issues nothing without its status entry when a read of the proxies fails', async () => {
    const { as } = await issuer();
    await sandbox.faults({ requests: [{ answer: 'ledger-failure', match: '/proxies' }] });
    await expect(app.planIssue({ as })).rejects.toMatchObject({ kind: 'unavailable' });
    await sandbox.faults();
  });

  it('issues credentials that verify while the signing key is rotated with no grace', async () => {
    const { name: as } = await app.accredit('busy');
    const review = await call(app.context, 'dids.rotate', { as, key: 'signing', graceDays: 0 });
    const planned = Math.floor(Date.now() / 1000);
    await expect.poll(() => Math.floor(Date.now() / 1000)).toBeGreaterThan(planned);
    const issued = [await app.issue({ as })];
    let isDone = false;
    const rotation = approved(app.context, review).finally(() => (isDone = true));
    while (!isDone) issued.push(await app.issue({ as }));
    await rotation;
    const later = new Date(Date.now() + 2000);
    for (const { token } of issued) expect((await app.verify(token, later)).verdict).toBe('valid');
  });

  it('shows the verifier’s answer in the register', async () => {
    const { as, issued } = await issuer();
    const row = async () => (await call(app.context, 'credentials.list', { as })).items[0];
    expect(await row()).toMatchObject({ id: issued.id, verdict: 'valid' });
    await app.workspace.ok('revoke', as, '--as', 'root');
    expect(await row()).toMatchObject({
      state: 'active',
      verdict: 'invalid',
      summary: expect.stringMatching(/revoked/),
    });
    expect((await app.workspace.run(['credential', 'list', '--as', as])).stdout).toMatch(/ invalid /);
  });
});

it('keeps the revocations of the workspace that a backup replaces', async () => {
  const app = await openApp();
  const issued = await app.issue();
  const { file } = await call(app.context, 'backup.create', { passphrase });
  await app.change('revoke', issued.id);
  await call(app.context, 'backup.restore', { file, passphrase, replace: true });

  const restored = await openApp(app.workspace);
  expect((await call(restored.context, 'credentials.get', { id: issued.id })).credential.state).toBe('revoked');
  await approved(restored.context, call(restored.context, 'credentials.signList', { id: issued.statusListId! }));
  expect((await restored.verify(issued.token)).verdict).toBe('invalid');
});
