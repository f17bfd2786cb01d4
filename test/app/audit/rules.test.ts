import { beforeAll, describe, expect, it } from 'vitest';
import { mirrorOf } from '@app/mirror/mirror-database';
import { schemaUrl } from '@ebsi/references';
import { AUDIT_RULES, type AuditFinding, type AuditRule } from '@shared/audit';
import { gapKey, recordKey } from '@store/mirror/records';
import { statusEntry } from '@trust/create/status-list';
import { SCHEMA_IDS } from '@trust/schemas/ids';
import { sha256 } from '@trust/sha256';
import { JURISDICTION_PREFIX } from '@trust/vocabulary';
import { call } from '@wiring/dispatch';
import { auditorOf, findingsOf, instant } from '../../support/registry';
import { DIPLOMA, inDays, Organisation, startSandbox, type Accredited, type TestSandbox } from '../../support/sandbox';
import { resigned, type Edit } from '../../support/signers';

type Chain = Awaited<ReturnType<TestSandbox['chain']>>;
/** Plants one fault below a sound chain, and gives the DIDs that should be reported for it. */
type Plant = (sandbox: TestSandbox, chain: Chain) => Promise<{ did: string }[]>;

const FINNISH = { ...DIPLOMA, jurisdictions: [`${JURISDICTION_PREFIX}FIN`] };
const PAST = { issuedAt: inDays(-300), expiresAt: inDays(-2) };
const withProxy = async (sandbox: TestSandbox, { tao }: Chain, proxy: (sound: object) => object) => {
  const issuer = await sandbox.accredit(tao);
  await sandbox.statusList(issuer.organisation);
  const sound = { prefix: await sandbox.port.statusListPrefix(issuer.did), headers: {}, testSuffix: '/revocation/1' };
  await sandbox.plant({ proxies: [{ did: issuer.did, data: JSON.stringify(proxy(sound)) }] });
  return [issuer];
};

const FAULTS: [name: string, rule: AuditRule, plant: Plant][] = [
  [
    'everything below a revoked TAO',
    'parent-revoked',
    async (sandbox, { root }) => {
      const national = await sandbox.accredit(root, { role: 'TAO' });
      const regional = await sandbox.accredit(national, { role: 'TAO' });
      const issuer = await sandbox.accredit(regional);
      await sandbox.revoke(national);
      return [regional, issuer];
    },
  ],
  [
    'an issuer below an attribute that is not there',
    'parent-missing',
    async (sandbox, { tao }) => [await sandbox.accredit({ ...tao, attributeId: tao.organisation.attributeId(404) })],
  ],
  [
    'a signature by another key',
    'bad-signature',
    async (sandbox, { tao }) => {
      const forger = { ...tao.organisation, sign: new Organisation('forger').sign } as Organisation;
      return [await sandbox.accredit({ ...tao, organisation: forger })];
    },
  ],
  [
    'an accreditation filed by someone else',
    'wrong-subject',
    async (sandbox, { tao }) => {
      const { did } = await sandbox.register();
      await sandbox.accredit(tao, { filed: { did } });
      return [{ did }];
    },
  ],
  [
    'a type that the TAO does not hold',
    'scope-exceeded',
    async (sandbox, { tao }) => [await sandbox.accredit(tao, { grants: [{ ...DIPLOMA, types: ['Passport'] }] })],
  ],
  ['an accreditation by a TI', 'issued-by-ti', async (sandbox, { issuer }) => [await sandbox.accredit(issuer)]],
  [
    'two TAOs that accredit each other',
    'cycle',
    async (sandbox, { root }) => {
      const organisation = await sandbox.register();
      const reservedAttributeId = organisation.attributeId(1);
      const second = await sandbox.accredit(
        { organisation, attributeId: reservedAttributeId, rootTao: root.did },
        { role: 'TAO' },
      );
      return [await sandbox.accredit(second, { role: 'TAO', organisation, reservedAttributeId }), second];
    },
  ],
  [
    'a TI filed as a TAO',
    'issuer-type-mismatch',
    async (sandbox, { tao }) => [await sandbox.accredit(tao, { filed: { issuerType: 'TAO' } })],
  ],
  [
    'a root that another root authorised',
    'untrusted-root',
    async (sandbox, { root }) => [await sandbox.accredit(root, { role: 'RootTAO' })],
  ],
  [
    'a body filed under another attribute',
    'invalid-accreditation',
    async (sandbox, { tao }) => [
      await sandbox.accredit(tao, { filed: { attributeId: tao.organisation.attributeId(7) } }),
    ],
  ],
  [
    'an expiry in 29 days, and not in 31',
    'expires-soon',
    async (sandbox, { tao }) => {
      await sandbox.accredit(tao, { expiresAt: inDays(31) });
      return [await sandbox.accredit(tao, { expiresAt: inDays(29) })];
    },
  ],
  [
    'an expiry after the parent’s',
    'outlives-parent',
    async (sandbox, { tao }) => [await sandbox.accredit(tao, { expiresAt: inDays(1200) })],
  ],
  [
    'Europe below Finland, and not what lies below that',
    'jurisdiction-widens',
    async (sandbox, { root }) => {
      const wider = await sandbox.accredit(await sandbox.accredit(root, { role: 'TAO', grants: [FINNISH] }), {
        role: 'TAO',
      });
      await sandbox.accredit(wider);
      return [wider];
    },
  ],
  [
    'a TAO or a root that is not the real one',
    'tao-mismatch',
    async (sandbox, { root, tao }) => [
      await sandbox.accredit(tao, { filed: { tao: root.did } }),
      await sandbox.accredit(tao, { filed: { rootTao: tao.did } }),
    ],
  ],
  [
    'an empty attribute',
    'invitation-pending',
    async (sandbox, { tao }) => [await sandbox.accredit(tao, { filed: { body: '' } })],
  ],
  [
    'no DID, no key for assertions, or a key off its curve',
    'no-signing-key',
    async (sandbox, { tao }) => {
      const [unregistered, keyless, broken] = ['unregistered', 'keyless', 'broken'].map(
        (label) => new Organisation(label),
      );
      const [control, signing] = broken!.document.keys;
      await sandbox.plant({
        dids: [
          {
            did: keyless!.did,
            keys: keyless!.document.keys.map((key) => ({ ...key, relationships: ['authentication'] })),
          },
          { did: broken!.did, keys: [{ ...signing!, jwk: { ...signing!.jwk, y: control!.jwk.y } }] },
        ],
      });
      return Promise.all(
        [unregistered, keyless, broken].map((organisation) => sandbox.accredit(tao, { organisation })),
      );
    },
  ],
  [
    'one key in two DIDs',
    'shared-key',
    async (sandbox, { tao }) => {
      const [first, second] = [await sandbox.accredit(tao), await sandbox.accredit(tao)];
      const keys = [second.organisation.document.keys[0]!, first.organisation.document.keys[1]!];
      await sandbox.plant({ dids: [{ did: second.did, keys }] });
      return [first, second];
    },
  ],
  [
    'a proxy whose list is gone',
    'proxy-failing',
    (sandbox, chain) => withProxy(sandbox, chain, (sound) => ({ ...sound, testSuffix: '/gone' })),
  ],
  [
    'a proxy with a token',
    'proxy-secret',
    (sandbox, chain) =>
      withProxy(sandbox, chain, (sound) => ({
        ...sound,
        headers: { Authorization: 'Bearer hunter2', 'Cache-Control': 'no-cache' },
      })),
  ],
  [
    'text, and a huge body',
    'junk-attribute',
    (sandbox, { tao }) =>
      Promise.all(
        ['<script>alert(1)</script>', 'x'.repeat(1_500_000)].map((body) => sandbox.accredit(tao, { filed: { body } })),
      ),
  ],
];

describe('an audit of planted faults', () => {
  const expected = new Map<AuditRule, string[]>();
  let findings: AuditFinding[];
  let sandbox: TestSandbox;
  let chain: Chain;
  let auditor: Awaited<ReturnType<typeof auditorOf>>;
  const didsOf = (rule: AuditRule, among = findings) =>
    among.flatMap((found) => (found.rule === rule ? found.did : [])).sort();

  beforeAll(async () => {
    sandbox = await startSandbox(undefined, { issuers: 100 });
    chain = await sandbox.chain();
    for (const [, rule, plant] of FAULTS)
      expected.set(rule, (await plant(sandbox, chain)).map(({ did }) => did).sort());
    const lapsed = await sandbox.accredit(chain.root, { role: 'TAO', ...PAST });
    expected.set('expired', [lapsed.did]).set('parent-expired', [(await sandbox.accredit(lapsed)).did]);
    const [pardoned, erased] = [await sandbox.accredit(chain.tao), await sandbox.accredit(chain.tao)];
    await sandbox.revoke(pardoned);
    expected.set('history-rewritten', [pardoned.did]).set('record-missing', [erased.did]);

    auditor = await auditorOf(sandbox);
    await auditor.sync();
    await sandbox.plant({
      erase: [{ attributeId: pardoned.attributeId, revisions: 1 }, { attributeId: erased.attributeId }],
    });
    await auditor.sync();
    findings = await findingsOf(auditor.context);
  });

  it.each(FAULTS)('finds %s as %s', (_name, rule) => {
    expect(didsOf(rule)).toEqual(expected.get(rule));
  });

  it.each(['expired', 'parent-expired', 'history-rewritten', 'record-missing'] as const)('finds %s', (rule) => {
    expect(didsOf(rule)).toEqual(expected.get(rule));
  });

  it('reports nothing else, and has planted a fault for every rule but those about states, approvals, dates on the ledger and missing evidence', () => {
    expect(findings.filter(({ rule }) => !expected.has(rule) && rule !== 'not-entitled')).toEqual([]);
    expect(
      Object.keys(AUDIT_RULES)
        .filter((rule) => !expected.has(rule as AuditRule))
        .sort(),
    ).toEqual(
      [
        ...['not-entitled', 'unapproved-write', 'key-backdated', 'stolen-key', 'not-checked'],
        ...['not-yet-valid', 'suspended', 'revoked-in-status-list'],
      ].toSorted(),
    );
  });

  it('gives the gravest first, each with a reason and a remedy, and never a secret', () => {
    expect([...new Set(findings.map(({ severity }) => severity))]).toEqual(['critical', 'warning', 'info']);
    expect(findings.every(({ message, remedy }) => message.endsWith('.') && remedy !== '')).toBe(true);
    expect(JSON.stringify(findings)).not.toContain('hunter2');
  });

  it('filters by severity, rule, text and local name', async () => {
    const { context } = auditor;
    const { id, bySeverity } = await call(context, 'audit.run', {});
    const [did] = expected.get('bad-signature')!;
    await call(context, 'registry.annotate', { did: did!, name: 'Åbo Akademi' });
    expect((await call(context, 'audit.findings', { id, severity: 'critical' })).total).toBe(bySeverity.critical);
    expect((await call(context, 'audit.findings', { id, rule: 'cycle' })).total).toBe(2);
    expect((await call(context, 'audit.findings', { id, text: 'abo' })).items).toContainEqual(
      expect.objectContaining({ did, name: 'Åbo Akademi' }),
    );
    expect((await call(context, 'audit.findings', { id, text: "%' OR 1=1 --" })).total).toBe(0);
  });

  it('exits 1 from the command line, with one finding a line', async () => {
    const { status, records } = await auditor.run('audit');
    expect(status).toBe(1);
    expect(records().map(({ rule, severity, did, attributeId }) => [rule, severity, did, attributeId])).toEqual(
      findings.map(({ rule, severity, did, attributeId }) => [rule, severity, did, attributeId]),
    );
  });

  it('finds the same in a snapshot', async () => {
    const file = auditor.workspace.path('planted.gz');
    await auditor.run('snapshot', 'export', file);
    const { records } = await (await auditorOf(sandbox)).workspace.run(['audit', '--snapshot', file, '--json']);
    expect(records().map(({ message }) => message)).toEqual(findings.map(({ message }) => message));
  });

  it('reports every root but the pinned one and the Support Office, once one is pinned', async () => {
    await call(auditor.context, 'networks.pinRoot', { root: chain.root.did });
    const others = [sandbox.generated(0).did, ...expected.get('untrusted-root')!].sort();
    expect(didsOf('untrusted-root', await findingsOf(auditor.context))).toEqual(others);
  });
});

describe('an audit of a sound registry', () => {
  let sandbox: TestSandbox;
  beforeAll(async () => void (sandbox = await startSandbox(undefined, { issuers: 60 })));

  it('finds nothing in the fresh demo or the generated issuers, and syncs first if it must', async () => {
    const { status, stdout } = await sandbox.workspace.run(['audit', '--json']);
    expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
  });

  it('remembers a result from the very second in which an accreditation starts', async () => {
    let now = new Date();
    const { context, sync } = await auditorOf(sandbox, { now: () => now });
    await sandbox.accredit((await sandbox.chain()).tao, { issuedAt: now });
    await sync();
    await call(context, 'audit.run', {});
    now = inDays(0.1);
    expect((await call(context, 'audit.run', {})).remembered).toBe(true);
  });

  it('remembers its result until the registry changes or a date passes', async () => {
    let daysAhead = 0;
    const { context, sync } = await auditorOf(sandbox, { now: () => inDays(daysAhead) });
    const { tao } = await sandbox.chain();
    await sandbox.accredit(tao, { expiresAt: inDays(30.5) });
    const audit = async () => {
      const { remembered, byRule } = await call(context, 'audit.run', {});
      return { remembered, byRule };
    };
    await sync();
    expect(await audit()).toEqual({ remembered: false, byRule: {} });
    await sync();
    daysAhead = 0.4;
    expect(await audit()).toEqual({ remembered: true, byRule: {} });
    daysAhead = 0.6;
    expect(await audit()).toEqual({ remembered: false, byRule: { 'expires-soon': 1 } });
    await sandbox.revoke(tao);
    await sync();
    expect((await audit()).byRule['parent-revoked']).toBe(2);
  });

  it('does not take for missing the parent of something that was read after the last sync', async () => {
    const { context, sync } = await auditorOf(sandbox);
    await sync();
    const { issuer } = await sandbox.chain();
    const rules = async () => (await findingsOf(context)).flatMap(({ did, rule }) => (did === issuer.did ? rule : []));
    await call(context, 'registry.refresh', { did: issuer.did });
    expect(await rules()).toEqual(['not-checked']);
    await sync();
    expect(await rules()).toEqual([]);
  });

  it('accepts what a retired key signed, from the past keys that the sync kept', async () => {
    const { tao, issuer } = await sandbox.chain();
    const [control, signing] = tao.organisation.document.keys;
    const notAfter = Math.floor(inDays(-10).getTime() / 1000);
    await sandbox.plant({ dids: [{ did: tao.did, keys: [control!, { ...signing!, notAfter }] }] });
    const late = await sandbox.accredit(tao, { issuedAt: inDays(-5) });
    const { context, sync } = await auditorOf(sandbox);
    await sync();
    const about = (await findingsOf(context)).filter(({ did }) => [issuer.did, late.did].includes(did));
    expect(about).toMatchObject([{ rule: 'bad-signature', did: late.did }]);
  });
});

describe('an audit of a registry that changes', () => {
  let sandbox: TestSandbox;
  beforeAll(async () => void (sandbox = await startSandbox()));

  async function refile({ revision }: Accredited, signer: Accredited, edit: Edit) {
    await sandbox.plant({
      revisions: [{ ...revision, body: await resigned(signer.organisation, revision.body, edit) }],
    });
  }
  const rulesOf = (findings: AuditFinding[], ...links: { did: string }[]) =>
    findings.flatMap(({ did, rule }) => (links.some((link) => link.did === did) ? rule : []));

  it('finds a cycle whose links cite revisions that are neither the first nor the last', async () => {
    const { root, tao } = await sandbox.chain();
    const other = await sandbox.accredit(root, { role: 'TAO' });
    for (const [link, { organisation, revision }] of [
      [tao, other],
      [other, tao],
    ] as const) {
      const parent = { organisation, attributeId: sha256(revision.body), rootTao: root.did };
      await sandbox.accredit(parent, {
        role: 'TAO',
        organisation: link.organisation,
        reservedAttributeId: link.attributeId,
      });
    }
    const { context, sync } = await auditorOf(sandbox);
    await sync();
    expect(rulesOf(await findingsOf(context), tao, other)).toEqual(['cycle', 'cycle']);
  });

  it('blames no accreditation for a status list that is newer than a moment before the first sync', async () => {
    const { tao, issuer } = await sandbox.chain();
    const list = await sandbox.statusList(tao.organisation);
    await refile(issuer, tao, ({ vc }) => {
      vc.credentialSchema.id = schemaUrl(sandbox, SCHEMA_IDS.attestation);
      vc.credentialStatus = statusEntry(list, 3);
    });
    const { context, sync } = await auditorOf(sandbox);
    await sync();
    expect(rulesOf(await findingsOf(context, { at: inDays(-20).toISOString() }), issuer)).toEqual([]);
  });

  it('finds a signature by an unlisted key at a moment before the first sync', async () => {
    const { tao, issuer } = await sandbox.chain();
    const stranger = { ...tao, organisation: new Organisation('stranger') };
    await refile(issuer, stranger, (_payload, header) => (header.kid = `${tao.did}#unlisted`));
    const at = await instant();
    const { context, sync } = await auditorOf(sandbox);
    await sync();
    expect(rulesOf(await findingsOf(context, { at }), issuer)).toEqual(['bad-signature']);
  });

  it('finds again, as of its own time, the fault of an accreditation that begins later', async () => {
    const { issuer } = await sandbox.chain();
    const early = await sandbox.accredit(issuer, { validFrom: inDays(5) });
    const { context, sync } = await auditorOf(sandbox);
    await sync();
    const rulesAt = async (at?: string) => rulesOf(await findingsOf(context, { at }), early);
    for (const at of [undefined, await instant()]) expect(await rulesAt(at)).toEqual(['issued-by-ti', 'not-yet-valid']);
    expect(await rulesAt(inDays(-20).toISOString())).toEqual([]);
  });

  it('does not take for missing what an accreditor has come to cite since the last sync', async () => {
    const { root, tao, issuer } = await sandbox.chain();
    const { context, sync } = await auditorOf(sandbox);
    await sync();
    const national = await sandbox.accredit(root, { role: 'TAO' });
    await sandbox.accredit(national, {
      role: 'TAO',
      organisation: tao.organisation,
      reservedAttributeId: tao.attributeId,
    });
    await call(context, 'registry.refresh', { did: tao.did });
    expect(rulesOf(await findingsOf(context), issuer)).toEqual(['not-checked']);
  });

  it('checks again what it could not, after a sync that brings no new record', async () => {
    const { tao, issuer } = await sandbox.chain();
    const { context, sync } = await auditorOf(sandbox);
    await sync();
    await refile(issuer, tao, ({ vc }) => (vc.credentialSchema.id = schemaUrl(sandbox, `0x${'ab'.repeat(32)}`)));
    await call(context, 'registry.refresh', { did: issuer.did });
    expect(rulesOf(await findingsOf(context), issuer)).toEqual(['not-checked']);
    expect((await call(context, 'audit.run', {})).remembered).toBe(true);
    await sync();
    expect(rulesOf(await findingsOf(context), issuer)).toEqual(['invalid-accreditation']);
  });

  it('does not call the Support Office an untrusted root for want of its policies', async () => {
    const { root } = await sandbox.chain();
    const { context, sync } = await auditorOf(sandbox);
    await sync();
    await call(context, 'networks.pinRoot', { root: root.did });
    const { records, writer } = mirrorOf(context);
    const gaps = records.keys('policies').map(({ item }) => gapKey(recordKey('policies', '', item)));
    const seenAt = Date.now();
    writer.observe(
      gaps.map((key) => ({ ...key, value: { reason: 'It answered 500.' }, seenAt })),
      seenAt,
    );
    expect(rulesOf(await findingsOf(context), sandbox.supportOffice.organisation)).toEqual(['not-checked']);
  });
});
