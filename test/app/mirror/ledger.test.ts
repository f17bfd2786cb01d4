import path from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { followHead } from '@app/mirror/sync/follow-head';
import { mirrorOf } from '@app/mirror/mirror-database';
import { unwatchedTask } from '@app/workspace/context';
import { referencesOf } from '@ebsi/references';
import { accreditationOf, hostedStatusList } from '@sandbox/planting/organisation';
import { GENERATIONS } from '@shared/network';
import { recordKey } from '@store/mirror/records';
import { revisionsOf } from '@store/mirror/revisions';
import { isReflected } from '@store/mirror/timelines';
import { createCredential } from '@trust/create/credential';
import { createPresentation } from '@trust/create/presentation';
import { statusEntry } from '@trust/create/status-list';
import { replayDocument } from '@trust/did/replay';
import { pointOf } from '@trust/keys/jwk';
import { call } from '@wiring/dispatch';
import { contextOf } from '../../support/context';
import { refusal } from '../../support/refusal';
import { auditorOf, contentOf, diplomaFrom, findingsOf, instant, NO_LOGS } from '../../support/registry';
import { DIPLOMA, inDays, Organisation, startSandbox, type Accreditor, type TestSandbox } from '../../support/sandbox';
import { jobOf, plantWriter, start } from '../../support/writer';

type Auditor = Awaited<ReturnType<typeof auditorOf>>;

const verify = async ({ context }: Auditor, text: string, options: { at?: string; offline?: boolean } = {}) =>
  (await call(context, 'verify.check', { text, ...options }))[0]!;
const cursorOf = ({ context }: Auditor) => mirrorOf(context).ledger.cursor();
const secondOf = (days: number) => Math.floor(inDays(days).getTime() / 1000);
const isoOf = (second: number) => new Date(second * 1000).toISOString();

describe.each(['current', 'core'] as const)('a first sync after the events, on %s', (generation) => {
  const [FILED, ISSUED, RENEWED, REVOKED] = [-100, -80, -60, -40].map(secondOf) as [number, number, number, number];
  let sandbox: TestSandbox;
  let auditor: Auditor;
  let diploma: string;
  let ids: Record<'ministry' | 'college', { did: string; attributeId: string }>;

  beforeAll(async () => {
    sandbox = await startSandbox(undefined, { versions: GENERATIONS[generation] });
    async function file(parent: Accreditor, organisation: Organisation, role: 'RootTAO' | 'TAO' | 'TI', at: number) {
      const terms = { references: referencesOf(sandbox), role, reservedAttributeId: organisation.attributeId() };
      const period = { issuedAt: new Date(at * 1000), expiresAt: inDays(500) };
      const revision = await accreditationOf(organisation.did, parent, { ...terms, ...period, grants: [DIPLOMA] });
      await sandbox.plant({ at, dids: at === FILED ? [organisation.document] : [], revisions: [revision] });
      return { ...revision, organisation, revision };
    }
    const root = await file(sandbox.supportOffice, new Organisation('root'), 'RootTAO', FILED);
    const ministry = await file(root, new Organisation('ministry'), 'TAO', FILED);
    const college = await file(ministry, new Organisation('college'), 'TI', FILED);
    diploma = await diplomaFrom(sandbox, college, { issuedAt: new Date(ISSUED * 1000) });
    await file(root, ministry.organisation, 'TAO', RENEWED);
    await file(ministry, college.organisation, 'TI', RENEWED);

    auditor = await auditorOf(sandbox);
    const renewed = await verify(await auditorOf(sandbox), diploma);
    expect([renewed.verdict, renewed.warnings.map(({ code }) => code)]).toEqual([
      'valid',
      expect.not.arrayContaining(['PREDATES_ACCREDITATION']),
    ]);
    await sandbox.plant({ at: REVOKED, revisions: [{ ...college.revision, issuerType: 'Revoked', body: '' }] });
    ids = { ministry, college };
    expect(await auditor.sync()).toMatchObject({ gaps: [], ledger: { state: 'followed' } });
  });

  it('gives each revision its block, time and transaction', () => {
    const revisions = revisionsOf(mirrorOf(auditor.context), ids.college.did, ids.college.attributeId.slice(2));
    expect(revisions.map(({ act, event }) => [act, event!.time / 1000])).toEqual([
      ['invited', FILED],
      ['accredited', FILED],
      ['renewed', RENEWED],
      ['revoked', REVOKED],
    ]);
    const kinds = [...mirrorOf(auditor.context).ledger.events()].map(({ kind }) => kind);
    expect(new Set(kinds)).toEqual(new Set(['attribute', 'did', 'schema', 'policies']));
  });

  it.each([true, false])('judges by the revisions of the time (offline: %s)', async (offline) => {
    const judge = offline ? auditor : await auditorOf(sandbox);
    const codeAt = async (second: number) => (await verify(judge, diploma, { at: isoOf(second), offline })).code;
    expect([await codeAt(ISSUED + 1), await codeAt(REVOKED - 1), await codeAt(REVOKED)]).toEqual([
      undefined,
      undefined,
      'ACCREDITATION_REVOKED',
    ]);
    const { verdict, summary } = await verify(judge, diploma, { at: 'issued', offline });
    const story = `valid when issued; renewed at ${isoOf(RENEWED)}; revoked at ${isoOf(REVOKED)} by ${ids.ministry.did}, transaction 0x`;
    expect([verdict, summary]).toEqual(['valid', expect.stringContaining(story)]);
  });

  it('judges a credential that is presented today at its own date', async () => {
    const holder = sandbox.supportOffice.organisation;
    const draft = { credentials: [diploma], audience: 'https://employer.example', issuedAt: new Date() };
    const presented = await createPresentation(holder, draft);
    expect((await verify(auditor, presented, { offline: true })).verdict).toBe('invalid');
    expect(await verify(auditor, presented, { at: 'issued', offline: true })).toMatchObject({
      verdict: 'valid',
      credentials: [{ at: expect.stringContaining(isoOf(ISSUED).slice(0, 19)) }],
    });
  });

  it('shows the same past in the audit and the comparison, and in a snapshot', async () => {
    const file = path.join(auditor.workspace.home, 'past.trustdesk-snapshot');
    expect((await auditor.run('snapshot', 'export', file)).status).toBe(0);
    const fromFile = await auditor.workspace.run(['compare', isoOf(ISSUED), 'now', '--snapshot', file, '--json']);
    expect(
      fromFile
        .records()
        .map(({ kind }) => kind)
        .sort(),
    ).toEqual(['replaced', 'revoked']);
    const findings = await findingsOf(auditor.context, { at: isoOf(ISSUED) });
    expect(findings.filter(({ severity, rule }) => severity !== 'info' || rule === 'not-checked')).toEqual([]);
  });
});

describe('later syncs', () => {
  let sandbox: TestSandbox;
  let auditor: Auditor;
  let chain: Awaited<ReturnType<TestSandbox['chain']>>;

  beforeAll(async () => {
    sandbox = await startSandbox(undefined, { issuers: 20 });
    chain = await sandbox.chain();
    auditor = await auditorOf(sandbox);
    await sandbox.faults({ maxLogRange: 1 });
    expect(await auditor.sync()).toMatchObject({ comparedAll: true, ledger: { state: 'followed' } });
    await sandbox.faults();
  });

  const requestsOfSync = async () =>
    Object.entries(await sandbox.countRequests(auditor.sync))
      .filter(([request]) => !/\/proxies\/0x\w+\/./.test(request))
      .reduce((sum, [, count]) => sum + count, 0);

  it('read only what the logs name, and end where a first sync would', async () => {
    expect(await requestsOfSync()).toBeLessThanOrEqual(15);
    const issuer = await sandbox.accredit(chain.tao);
    await sandbox.statusList(issuer.organisation);
    await sandbox.revoke(chain.issuer);
    expect(await requestsOfSync()).toBeLessThanOrEqual(25);
    const newcomer = await auditorOf(sandbox);
    await newcomer.sync();
    expect(contentOf(auditor.context)).toEqual(contentOf(newcomer.context));
  });

  it.each([
    ['logs', { answer: 500, match: 'eth_getLogs' }],
    ['a dropped reply', { answer: 'drop-reply', match: 'eth_getLogs' }],
    ['a block', { answer: 404, match: 'eth_getBlockByNumber', every: 3 }],
  ] as const)('leave the cursor where it was when they fail on %s, and miss no revocation', async (_, fault) => {
    const issuer = await sandbox.accredit(chain.tao);
    await auditor.sync();
    const [before, diploma] = [cursorOf(auditor), await diplomaFrom(sandbox, issuer)];
    await sandbox.revoke(issuer);
    await sandbox.faults({ requests: [fault] });
    expect(await auditor.sync()).toMatchObject({ comparedAll: true, ledger: { reason: expect.any(String) } });
    expect(cursorOf(auditor)).toEqual(before);
    expect((await verify(auditor, diploma, { offline: true })).code).toBe('ACCREDITATION_REVOKED');

    await sandbox.faults();
    await auditor.sync();
    const revisions = revisionsOf(mirrorOf(auditor.context), issuer.did, issuer.attributeId.slice(2));
    expect(revisions.at(-1)).toMatchObject({ act: 'revoked', event: { block: cursorOf(auditor)!.block } });
  });

  it('notice a record that no log names', async () => {
    const organisation = new Organisation('unlogged');
    await sandbox.plant({ unlogged: true, dids: [organisation.document] });
    expect(await auditor.sync()).toMatchObject({ comparedAll: true });
    expect(mirrorOf(auditor.context).records.get(recordKey('did', organisation.did))?.value).toBeTruthy();
  });

  it('follow the head with one request while nothing happens', async () => {
    const issuer = await sandbox.accredit(chain.tao);
    expect(await followHead(auditor.context, unwatchedTask())).toBe(true);
    expect(mirrorOf(auditor.context).records.ofDid('attribute', issuer.did)).toHaveLength(1);
    const counts = await sandbox.countRequests(() => followHead(auditor.context, unwatchedTask()));
    expect(Object.values(counts)).toEqual([1]);
  });

  it('do not take the word of a registry that hides what the logs name', async () => {
    const issuer = await sandbox.accredit(chain.tao);
    await auditor.sync();
    await sandbox.revoke(issuer);
    await sandbox.plant({ erase: [{ attributeId: issuer.attributeId, revisions: 1 }] });
    expect((await auditor.sync()).gaps).toEqual([expect.stringContaining('The ledger has a revision')]);
    const report = await verify(auditor, await diplomaFrom(sandbox, issuer), { offline: true });
    expect(report.verdict).toBe('undetermined');
  });

  it('compare everything once a verdict has met a revision that no log names', async () => {
    const other = await auditorOf(sandbox);
    const [met, unmet] = [await sandbox.accredit(chain.tao), await sandbox.accredit(chain.tao)];
    await other.sync();
    const revisions = [met, unmet].map(({ revision }) => ({ ...revision, issuerType: 'Revoked' as const, body: '' }));
    await sandbox.plant({ unlogged: true, revisions });
    await verify(other, await diplomaFrom(sandbox, met));
    await other.sync();
    expect((await verify(other, await diplomaFrom(sandbox, unmet), { offline: true })).verdict).toBe('invalid');
  });

  it('say what is known of the past of a status list', async () => {
    const issuer = await sandbox.accredit(chain.tao);
    const status = statusEntry(await sandbox.statusList(issuer.organisation), 7);
    const [diploma, witness, at] = [
      await diplomaFrom(sandbox, issuer, { status }),
      await auditorOf(sandbox),
      await instant(),
    ];
    await verify(witness, diploma);
    const { proxies, statusLists } = await hostedStatusList(sandbox, issuer.organisation, {
      issuedAt: new Date(),
      revoked: [7],
    });
    await sandbox.plant({ proxies, statusLists });
    expect(await verify(witness, diploma, { at })).toMatchObject({
      verdict: 'valid',
      warnings: expect.arrayContaining([expect.objectContaining({ code: 'REVOKED_SINCE' })]),
    });
    expect((await verify(await auditorOf(sandbox), diploma, { at })).verdict).toBe('undetermined');
  });

  it('refuse a node that lags, and a chain that was replaced', async () => {
    const { ledger } = mirrorOf(auditor.context);
    const cursor = ledger.cursor()!;
    ledger.append([], { ...cursor, block: cursor.block + 100 });
    await expect(auditor.sync()).rejects.toMatchObject(refusal('SYNC_INCOMPLETE', `block ${cursor.block + 100}`));
    ledger.append([], { ...cursor, hash: cursor.genesis });
    await expect(auditor.sync()).rejects.toMatchObject(refusal('SYNC_INCOMPLETE', 'replaced'));
  });

  it('replay the keys that real transactions add, roll and revoke', async () => {
    const context = await contextOf(sandbox.workspace);
    const writer = await plantWriter(context, sandbox);
    const keyOf = (label: string) => ({
      did: writer.did,
      vMethodId: new Organisation(label).secp256k1.thumbprint,
      publicKey: `0x${Buffer.from(pointOf(new Organisation(label).secp256k1.publicJwk)).toString('hex')}`,
      isSecp256k1: true,
    });
    const [old, next] = [keyOf('old'), keyOf('next')];
    const period = (from: number) => ({ notBefore: secondOf(from), notAfter: secondOf(100) });
    const calls = {
      addVerificationMethod: old,
      addVerificationRelationship: { did: old.did, name: 'assertionMethod', vMethodId: old.vMethodId, ...period(-9) },
      rollVerificationMethod: { ...next, ...period(-5), oldVMethodId: old.vMethodId, duration: 60 },
      revokeVerificationMethod: { did: old.did, vMethodId: next.vMethodId, notAfter: secondOf(-2) },
    };
    const steps = Object.entries(calls).map(([method, args]) => ({
      ...writer.step(),
      call: { service: 'didRegistry' as const, method, args },
    }));
    await start(context, jobOf(steps.slice(0, -1))).done;
    const beforeRevocation = await instant();
    await start(context, jobOf(steps.slice(-1))).done;

    const signer = { ...new Organisation('next').es256k, did: writer.did, kid: `${writer.did}#${next.vMethodId}` };
    const signed = await createCredential(signer, {
      types: ['Note'],
      subject: { id: writer.did },
      issuedAt: inDays(-1),
    });
    const fresh = await auditorOf(sandbox);
    const keyCheckAt = async (at: string) => {
      const { checks, warnings } = await verify(fresh, signed, { at });
      return [checks.find(({ id }) => id === 'key')!.status, warnings.some(({ code }) => code === 'KEY_REVOKED_SINCE')];
    };
    // The revocation reaches back before the signature. A thief can give any date, so only a chosen moment forgives it.
    expect([await keyCheckAt(beforeRevocation), await keyCheckAt('issued')]).toEqual([
      ['pass', true],
      ['fail', false],
    ]);

    await fresh.sync();
    const mirror = mirrorOf(fresh.context);
    const events = mirror.ledger.ofRecord(recordKey('did', writer.did));
    expect(events.at(-1)).toMatchObject({ name: 'VerificationMethodRevoked', sender: writer.address.toLowerCase() });
    expect(isReflected(mirror, { kind: 'did', name: writer.did }, events)).toBe(true);
    for (const days of [-7, -3, -1]) {
      const url = `${sandbox.url('didRegistry')}/identifiers/${writer.did}?valid-at=${inDays(days).toISOString()}`;
      const served = await (await fetch(url, { headers: { accept: 'application/did+ld+json' } })).json();
      const { assertionMethod } = replayDocument(writer.did, events, inDays(days).getTime())!;
      expect(assertionMethod).toEqual(served.assertionMethod);
    }
  });
});

it('does not move past a revocation that one of two operators leaves out of its logs', async () => {
  const sandbox = await startSandbox(undefined, { versions: GENERATIONS.core, secondNode: 'agrees' });
  const { issuer } = await sandbox.chain();
  const context = await contextOf(sandbox.workspace);
  await call(context, 'registry.sync', {});
  const before = mirrorOf(context).ledger.cursor();
  await sandbox.revoke(issuer);
  await sandbox.faults({ hideRevocations: true });
  await expect(followHead(context, unwatchedTask())).rejects.toMatchObject(refusal('NETWORK_UNAVAILABLE', 'disagree'));
  expect(mirrorOf(context).ledger.cursor()).toEqual(before);
});

it('knows only when it looked on a network that serves no logs', async () => {
  const sandbox = await startSandbox();
  const { issuer } = await sandbox.chain();
  await sandbox.faults({ requests: [NO_LOGS] });
  const [auditor, diploma] = [await auditorOf(sandbox), await diplomaFrom(sandbox, issuer)];
  expect(await auditor.sync()).toMatchObject({ gaps: [], ledger: { state: 'not-served' } });
  const at = await instant();
  await sandbox.revoke(issuer);
  await auditor.sync();
  for (const offline of [true, false])
    expect((await verify(auditor, diploma, { at, offline })).verdict).toBe('undetermined');
  expect(await findingsOf(auditor.context, { at })).toContainEqual(
    expect.objectContaining({ rule: 'not-checked', did: issuer.did }),
  );
  const { items } = await call(auditor.context, 'registry.compare', { from: { at }, to: {} });
  expect(items.map(({ kind }) => kind)).toEqual(['unknown']);

  const early = await call(auditor.context, 'registry.status', { at: inDays(-1).toISOString() });
  expect(early.historyNote).toContain('not captured');

  // The same mirror gains its dates once the logs can be read.
  await sandbox.faults();
  await auditor.sync();
  const revisions = revisionsOf(mirrorOf(auditor.context), issuer.did, issuer.attributeId.slice(2));
  expect(revisions.map(({ event }) => typeof event?.block)).toEqual(['number', 'number', 'number']);
});
