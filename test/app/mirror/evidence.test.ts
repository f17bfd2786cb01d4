import fc from 'fast-check';
import { afterEach, beforeAll, describe, expect, it } from 'vitest';
import { exportSnapshot } from '@app/audit/snapshots/export-snapshot';
import { openEvidence } from '@app/mirror/evidence/open-evidence';
import { mirrorOf } from '@app/mirror/mirror-database';
import { pastKeysKey } from '@app/mirror/read-record';
import { recorder } from '@app/mirror/recorder';
import { openSnapshot } from '@app/mirror/snapshots/open-snapshot';
import { afterIntent } from '@app/mirror/sync/after-write';
import { openVerifier } from '@app/verify/open-verifier';
import { unwatchedTask } from '@app/workspace/context';
import { hostedStatusList } from '@sandbox/planting/organisation';
import { CORE_VERSIONS, CURRENT_VERSIONS, OLDER_VERSIONS } from '@shared/network';
import type { Report } from '@shared/report';
import { gapKey, recordKey, type RecordKey } from '@store/mirror/records';
import { statusEntry } from '@trust/create/status-list';
import { SCHEMA_IDS } from '@trust/schemas/ids';
import { sha256 } from '@trust/sha256';
import { call } from '@wiring/dispatch';
import { contextOf } from '../../support/context';
import { auditorOf, diplomaFrom, findingsOf, instant } from '../../support/registry';
import {
  DIPLOMA,
  inDays,
  Organisation,
  startSandbox,
  type Accreditation,
  type Accredited,
  type Accreditor,
  type TestSandbox,
} from '../../support/sandbox';
import { resigned } from '../../support/signers';

let sandbox: TestSandbox;
beforeAll(async () => void (sandbox = await startSandbox()));
afterEach(() => sandbox.faults());

const now = () => ({ now: new Date() });

describe.each([
  ['the current APIs', CURRENT_VERSIONS],
  ['the older APIs', OLDER_VERSIONS],
  ['Core', CORE_VERSIONS],
])('online, offline and snapshot verdicts on %s', (_name, versions) => {
  let sandbox: TestSandbox;
  beforeAll(async () => void (sandbox = await startSandbox(undefined, { versions })));

  const FAULTS = [
    'revoked',
    'expired',
    'pending',
    'junk',
    'forged',
    'narrow',
    'misfiled',
    'orphan',
    'unregistered',
    'key retired',
    'key revoked',
    'renewed',
  ] as const;
  const fault = fc.oneof(
    { weight: 3, arbitrary: fc.constant('sound' as const) },
    { weight: 1, arbitrary: fc.constantFrom(...FAULTS) },
  );
  const story = fc.record({
    links: fc.array(fault, { minLength: 2, maxLength: 5 }),
    status: fc.constantFrom('none', 'clear', 'set'),
  });

  async function plantLink(parent: Accreditor, role: Accreditation['role'], fault: (typeof FAULTS)[number] | 'sound') {
    const changes: Partial<Record<typeof fault, Accreditation>> = {
      expired: { expiresAt: inDays(-3) },
      pending: { filed: { body: '' } },
      junk: { filed: { body: 'junk' } },
      narrow: { grants: [{ ...DIPLOMA, types: ['Passport'] }] },
      misfiled: { filed: { issuerType: role === 'TI' ? 'TAO' : 'TI' } },
      unregistered: { organisation: new Organisation(String(Math.random())) },
    };
    const forger = { ...parent.organisation, sign: new Organisation('forger').sign } as Organisation;
    const cited = { forged: { organisation: forger }, orphan: { attributeId: parent.organisation.attributeId(404) } }[
      fault as string
    ];
    const link = await sandbox.accredit({ ...parent, ...cited }, { role, ...changes[fault] });
    if (fault === 'revoked') await sandbox.revoke(link);
    if (fault === 'renewed')
      await sandbox.accredit(parent, { role, organisation: link.organisation, reservedAttributeId: link.attributeId });
    if (fault.startsWith('key') && role !== 'TI') {
      const notAfter = Math.floor(inDays(fault === 'key retired' ? -100 : -900).getTime() / 1000);
      const [control, signing] = link.organisation.document.keys;
      await sandbox.plant({ dids: [{ did: link.did, keys: [control!, { ...signing!, notAfter }] }] });
    }
    return link;
  }

  it('agree on random chains, and the audit objects exactly where the verifier does', async () => {
    const cases: { token: string; chain: Accredited[]; isRevoked: boolean }[] = [];
    for (const { links, status } of fc.sample(story, Math.ceil((fc.readConfigureGlobal().numRuns ?? 100) * 0.6))) {
      const chain: Accredited[] = [];
      for (const [depth, fault] of links.entries()) {
        const role = depth === 0 ? 'RootTAO' : depth === links.length - 1 ? 'TI' : 'TAO';
        chain.push(await plantLink(chain.at(-1) ?? sandbox.supportOffice, role, fault));
      }
      const issuer = chain.at(-1)!;
      const list = status !== 'none' && (await sandbox.statusList(issuer.organisation, [5]));
      const token = await diplomaFrom(
        sandbox,
        issuer,
        list ? { status: statusEntry(list, status === 'set' ? 5 : 6) } : {},
      );
      cases.push({ token, chain, isRevoked: status === 'set' });
    }

    const [synced, online, handed] = [
      await auditorOf(sandbox),
      await auditorOf(sandbox),
      await contextOf(undefined, { offline: true }),
    ];
    await synced.sync();
    const file = synced.workspace.path('all.gz');
    await exportSnapshot(synced.context, { file }, unwatchedTask());
    const verifiers = [
      await openVerifier(online.context),
      await openVerifier(online.context, { offline: true }),
      await openVerifier(synced.context, { offline: true }),
      await openVerifier(handed, { snapshot: (await openSnapshot(handed, file)).id }),
    ];
    const objections = (await findingsOf(synced.context)).filter(
      ({ rule, severity }) => severity === 'critical' || /^(expired|junk|invitation)/.test(rule),
    );

    const gist = ({ verdict, code }: Report) => ({ verdict, code });
    const verdicts: string[] = [];
    for (const { token, chain } of cases) {
      const live = await verifiers[0]!.verify(token, now());
      recorder(online.context).flush();
      for (const verifier of verifiers.slice(1)) expect(gist(await verifier.verify(token, now()))).toEqual(gist(live));
      verdicts.push(live.verdict);

      const { did, attributeId } = chain.at(-1)!;
      const { verdict } = await verifiers[0]!.chainOf(did, attributeId.slice(2), now());
      expect(objections.some((finding) => chain.some((link) => link.did === finding.did))).toBe(verdict === 'invalid');
    }
    expect(verdicts.filter((verdict) => verdict === 'valid').length).toBeGreaterThan(5);
    expect(verdicts.filter((verdict) => verdict === 'invalid').length).toBeGreaterThan(5);
  });
});

describe('offline evidence', () => {
  it('opens no socket, shows its age, and names what it lacks', async () => {
    const [known, unknown] = [(await sandbox.chain()).issuer, (await sandbox.chain()).issuer];
    const [seen, unseen] = [await diplomaFrom(sandbox, known), await diplomaFrom(sandbox, unknown)];
    const { workspace } = await auditorOf(sandbox);
    const verify = async (input: string, ...args: string[]) =>
      (await workspace.run(['verify', '-', '--json', '--network', sandbox.baseUrl, ...args], { input })).records();
    await verify(seen);
    const readBy = await instant();
    let reports!: Report[];
    expect(
      await sandbox.countRequests(async () => (reports = await verify(`${seen}\n${unseen}`, '--offline'))),
    ).toEqual({});
    expect(reports).toMatchObject([
      { verdict: 'valid', evidence: [{ source: 'mirror' }] },
      { verdict: 'undetermined', code: 'REGISTRY_UNAVAILABLE', facts: { did: unknown.did } },
    ]);
    expect(reports[0]!.evidence[0]!.obtainedAt < readBy).toBe(true);
  });

  it('judges a past moment by what the ledger held then, and says that it was revoked since', async () => {
    const { issuer, tao } = await sandbox.chain();
    const token = await diplomaFrom(sandbox, issuer);
    const { context, sync } = await auditorOf(sandbox);
    const witnessed = new Date(await instant());
    await sync();
    const unwitnessed = new Date(await instant());
    await sandbox.revoke(tao);
    await sync();
    for (const offline of [true, false]) {
      const judge = async (at: Date) => (await openVerifier(context, { offline, at })).verify(token, { ...now(), at });
      expect(await judge(witnessed)).toMatchObject({ verdict: 'valid', warnings: [{ code: 'REVOKED_SINCE' }] });
      expect((await judge(unwitnessed)).verdict).toBe('valid');
    }
  });

  it('is undetermined once its copy of a status list has expired, unless that copy shows a revocation', async () => {
    const { issuer } = await sandbox.chain();
    const { url, proxies, statusLists } = await hostedStatusList(sandbox, issuer.organisation, {
      issuedAt: inDays(-1),
      revoked: [5],
    });
    const [list] = statusLists;
    const token = await resigned(
      issuer.organisation,
      list!.token,
      ({ vc }) => (vc.validUntil = inDays(1).toISOString()),
    );
    await sandbox.plant({ proxies, statusLists: [{ ...list!, token }] });
    const { context, sync } = await auditorOf(sandbox);
    await sync();
    const verifier = await openVerifier(context, { offline: true });
    const codeOf = async (index: number, days: number) => {
      const diploma = await diplomaFrom(sandbox, issuer, {
        status: statusEntry({ url, purpose: 'revocation' }, index),
      });
      return (await verifier.verify(diploma, { now: inDays(days) })).code;
    };
    expect([await codeOf(6, 0), await codeOf(6, 2), await codeOf(5, 2)]).toEqual([
      undefined,
      'STATUS_UNAVAILABLE',
      'CREDENTIAL_REVOKED',
    ]);
  });

  it('follows a revocation in a list whose proxy fails its own test', async () => {
    const { issuer } = await sandbox.chain();
    const { url, proxies } = await hostedStatusList(sandbox, issuer.organisation, {
      issuedAt: inDays(-1),
      revoked: [],
    });
    const data = proxies[0]!.data.replace('/revocation/1', '/gone');
    await sandbox.statusList(issuer.organisation);
    await sandbox.plant({ proxies: [{ did: issuer.did, data }] });
    const list = { url: url.replace(/0x\w{64}/, `0x${sha256(data)}`), purpose: 'revocation' as const };
    const token = await diplomaFrom(sandbox, issuer, { status: statusEntry(list, 5) });
    const { context, sync } = await auditorOf(sandbox);
    expect((await (await openVerifier(context)).verify(token, now())).verdict).toBe('valid');
    await sandbox.statusList(issuer.organisation, [5]);
    await sync();
    const offline = await openVerifier(context, { offline: true });
    expect((await offline.verify(token, now())).code).toBe('CREDENTIAL_REVOKED');
  });

  it('holds the past keys for an accreditation that has no iat', async () => {
    const { tao, issuer } = await sandbox.chain();
    const body = await resigned(tao.organisation, issuer.revision.body, (payload) => {
      delete payload.iat;
      delete payload.vc.issued;
    });
    const [control, signing] = tao.organisation.document.keys;
    const notAfter = Math.floor(inDays(-10).getTime() / 1000);
    await sandbox.plant({
      dids: [{ did: tao.did, keys: [control!, { ...signing!, notAfter }] }],
      revisions: [{ ...issuer.revision, body }],
    });
    const { context, sync } = await auditorOf(sandbox);
    await sync();
    const { checks } = await (await openVerifier(context, { offline: true })).verify(body, now());
    expect(checks.find(({ id }) => id === 'key')?.status).toBe('pass');
  });

  it('doubts a record that the registry has since failed to serve, and no other', async () => {
    const { issuer } = await sandbox.chain();
    const { context, sync } = await auditorOf(sandbox);
    await sync();
    const evidence = await openEvidence(context, { offline: true });
    const [{ did }, id, then] = [issuer, issuer.attributeId.slice(2), inDays(-1)];
    await (await openEvidence(context)).didDocument(did, then);
    recorder(context).flush();
    const noteGap = (key: RecordKey, value: { reason: string } | null = { reason: 'It answered 500.' }) =>
      mirrorOf(context).writer.observe([{ ...gapKey(key), value, seenAt: Date.now() }], Date.now());
    const states = async () =>
      (
        await Promise.all([
          evidence.attribute(did, id),
          evidence.didDocument(did, then),
          evidence.schema(SCHEMA_IDS.diploma),
        ])
      ).map(({ state }) => state);

    noteGap(recordKey('attribute', did, id));
    noteGap(recordKey('attribute', did, id), null);
    expect(await states()).toEqual(['found', 'found', 'found']);
    [recordKey('attribute', did), pastKeysKey(did, then), recordKey('schema', '')].forEach((key) => noteGap(key));
    expect(await states()).toEqual(['unavailable', 'unavailable', 'found']);
  });

  it('is not fooled by what was recorded under a clock that ran ahead', async () => {
    const { issuer } = await sandbox.chain();
    let days = 400;
    const { context } = await auditorOf(sandbox, { now: () => inDays(days) });
    await call(context, 'registry.refresh', { did: issuer.did });
    days = 0;
    await sandbox.revoke(issuer);
    await call(context, 'registry.refresh', { did: issuer.did });
    const answer = await (
      await openEvidence(context, { offline: true })
    ).attribute(issuer.did, issuer.attributeId.slice(2));
    expect(answer).toMatchObject({ value: { issuerType: 'Revoked' } });
  });
});

describe('reused answers', () => {
  it('last for as long as was allowed, and no longer', async () => {
    const { issuer } = await sandbox.chain();
    let ahead = 0;
    const { context } = await auditorOf(sandbox, { now: () => new Date(Date.now() + ahead) });
    const [reusing, fresh] = [await openVerifier(context, { reuseMs: 600_000 }), await openVerifier(context)];
    const token = await diplomaFrom(sandbox, issuer);
    const verdicts = () =>
      Promise.all([reusing, fresh].map(async (verifier) => (await verifier.verify(token, now())).verdict));
    expect(await verdicts()).toEqual(['valid', 'valid']);
    await sandbox.revoke(issuer);
    expect(await verdicts()).toEqual(['valid', 'invalid']);
    ahead = 600_000;
    expect(await verdicts()).toEqual(['invalid', 'invalid']);
  });

  it('end at once when we revoke, for all time, a key that had already ended', async () => {
    const { workspace } = sandbox;
    await workspace.ok('sync');
    const context = await contextOf(workspace);
    const organisation = await sandbox.register();
    const [control, signing] = organisation.document.keys;
    const token = await diplomaFrom(sandbox, await sandbox.accredit((await sandbox.chain()).tao, { organisation }));
    const endKey = (notAfter: number) =>
      sandbox.plant({ dids: [{ did: organisation.did, keys: [control!, { ...signing!, notAfter }] }] });
    await endKey(Math.floor(inDays(-0.5).getTime() / 1000));
    const [online, offline] = [await openVerifier(context), await openVerifier(context, { offline: true })];
    expect((await online.verify(token, now())).verdict).toBe('valid');
    recorder(context).flush();
    expect((await offline.verify(token, now())).verdict).toBe('valid');

    await endKey(1);
    const intent = { kind: 'revokeKey', did: organisation.did, keyId: signing!.id, notAfter: 1 } as const;
    await afterIntent(context, intent, { hash: '0x', succeeded: true, block: 1 });
    expect((await offline.verify(token, now())).code).toBe('KEY_REVOKED');
  });

  it('end at once with our own write in another process, which the mirror then holds', async () => {
    const { workspace } = sandbox;
    const issue = async () =>
      (await workspace.ok('issue', '--as', 'university', '--to', 'student', '--type', 'Diploma'))[0];
    const [first, second] = [await issue(), await issue()];
    const context = await contextOf(workspace);
    const verifiers = [
      await openVerifier(context, { reuseMs: 600_000 }),
      await openVerifier(context, { offline: true, reuseMs: 600_000 }),
    ];
    const codes = async ({ token }: { token: string }) => [
      (await verifiers[0]!.verify(token, now())).code,
      (await verifiers[1]!.verify(token, now())).code,
    ];
    await workspace.ok('sync');
    expect(await codes(first)).toEqual([undefined, undefined]);

    await workspace.ok('credential', 'revoke', first.id);
    expect((await verifiers[1]!.verify(first.token, now())).code).toBe('CREDENTIAL_REVOKED');
    expect(await codes(first)).toEqual(['CREDENTIAL_REVOKED', 'CREDENTIAL_REVOKED']);
    await workspace.ok('revoke', 'university', '--as', 'ministry');
    expect(await codes(second)).toEqual(['ACCREDITATION_REVOKED', 'ACCREDITATION_REVOKED']);
  });
});
