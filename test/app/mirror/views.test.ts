import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { startWatching } from '@app/admin/watch/start-watching';
import type { AppEvent } from '@shared/events';
import type { TrustNode, View } from '@shared/registry';
import { call } from '@wiring/dispatch';
import { contextOf } from '../../support/context';
import { auditorOf, findingsOf, instant } from '../../support/registry';
import { inDays, startSandbox, type Accredited, type TestSandbox } from '../../support/sandbox';
import { Workspace } from '../../support/workspace';

let sandbox: TestSandbox;
let auditor: Awaited<ReturnType<typeof auditorOf>>;
let chain: Awaited<ReturnType<TestSandbox['chain']>>;
let odd: Record<'invited' | 'orphan' | 'looped' | 'newcomer' | 'soon', Accredited>;
let before: string;

beforeAll(async () => {
  sandbox = await startSandbox(undefined, { issuers: 50 });
  chain = await sandbox.chain();
  const { root, tao } = chain;
  const organisation = await sandbox.register();
  const reservedAttributeId = organisation.attributeId(1);
  const first = {
    invited: await sandbox.accredit(tao, { filed: { body: '' } }),
    orphan: await sandbox.accredit({ ...tao, attributeId: tao.organisation.attributeId(404) }),
    looped: await sandbox.accredit(
      { organisation, attributeId: reservedAttributeId, rootTao: root.did },
      { role: 'TAO', organisation, reservedAttributeId },
    ),
    soon: await sandbox.accredit(root, { expiresAt: inDays(3) }),
  };
  auditor = await auditorOf(sandbox);
  await auditor.sync();
  await auditor.run('snapshot', 'export', 'before.gz');
  before = await instant();
  await sandbox.revoke(tao);
  odd = { ...first, newcomer: await sandbox.accredit(root) };
  await auditor.sync();
});

const nodeOf = async ({ attributeId }: Accredited, view: View = {}) =>
  (await call(auditor.context, 'registry.path', { ...view, attributeId })).at(-1);

describe('the tree', () => {
  it('reaches every attribute once, through pages of any size, with roots first', async () => {
    const met = new Map<string, TrustNode>();
    async function visit(parent?: TrustNode) {
      for (let offset = 0, total = 1; offset < total; offset += 7) {
        const page = await call(auditor.context, 'registry.children', {
          parent: parent?.attributeId,
          offset,
          limit: 7,
        });
        expect((total = page.total)).toBe(parent?.childCount ?? 5);
        for (const node of page.items.filter(({ attributeId }) => !met.has(attributeId))) {
          met.set(node.attributeId, node);
          if (node.childCount > 0) await visit(node);
        }
      }
    }
    await visit();
    expect(met.size).toBe((await call(auditor.context, 'registry.status', {})).counts.attributes);
    const tops = (await call(auditor.context, 'registry.children', {})).items;
    expect(tops.map(({ role, state }) => (state === 'active' ? role : state)).sort()).toEqual([
      'RootTAO',
      'RootTAO',
      'RootTAO',
      'broken',
      'broken',
    ]);
    expect(tops.slice(0, 3).every(({ role }) => role === 'RootTAO')).toBe(true);
  });

  it('keeps a revoked TAO in its place, with what it granted, and marks what lies below it', async () => {
    const { root, tao, issuer } = chain;
    expect(await nodeOf(tao)).toMatchObject({
      state: 'revoked',
      role: 'TAO',
      types: ['Diploma'],
      accreditedBy: { did: root.did },
      childCount: 2,
    });
    expect(await nodeOf(issuer)).toMatchObject({ state: 'broken', reason: expect.stringContaining(tao.did) });
    expect(await nodeOf(odd.invited)).toMatchObject({ state: 'invited', parentAttributeId: tao.attributeId.slice(2) });
  });

  it('filters the table, and lists what expires soon', async () => {
    const { context } = auditor;
    expect((await call(context, 'registry.list', { role: 'TAO', state: 'revoked' })).items).toMatchObject([
      { did: chain.tao.did },
    ]);
    expect((await call(context, 'registry.expiring', {})).items).toMatchObject([{ did: odd.soon.did }]);
  });

  it('does not count as active what a break above has cut off', async () => {
    const list = async (state?: 'active' | 'broken') =>
      (await call(auditor.context, 'registry.list', { state, limit: 1000 })).items;
    const inForce = (await list()).filter(({ state }) => state === 'active');
    expect(await list('active')).toEqual(inForce);
    expect((await list('broken')).map(({ did }) => did).sort()).toEqual(
      [chain.issuer.did, odd.orphan.did, odd.looped.did].sort(),
    );
  });

  it('says where each step of a path stands among its siblings', async () => {
    const { context } = auditor;
    for (const { attributeId } of (await call(context, 'registry.list', {})).items) {
      let parent: string | undefined;
      for (const offset of await call(context, 'registry.places', { attributeId }))
        parent = (await call(context, 'registry.children', { parent, offset, limit: 1 })).items[0]?.attributeId;
      expect(parent).toBe(attributeId);
    }
  });

  it('holds back new attributes, but not new revisions of known ones', async () => {
    const other = await startSandbox();
    const reader = await auditorOf(other);
    const { root, tao } = await other.chain();
    await reader.sync();
    const { latest: known } = await call(reader.context, 'registry.arrivals', {});
    await other.revoke(tao);
    await other.accredit(root);
    await reader.sync();
    expect((await call(reader.context, 'registry.arrivals', { known })).count).toBe(1);
    expect(await call(reader.context, 'registry.children', { parent: root.attributeId, known })).toMatchObject({
      total: 1,
      items: [{ did: tao.did, state: 'revoked' }],
    });
  });

  it('shows an organisation’s revisions and history, and tells unregistered from not mirrored', async () => {
    expect(await call(auditor.context, 'registry.organisation', { did: chain.tao.did })).toMatchObject({
      accreditations: [
        {
          revisions: [{ hasBody: false }, { hasBody: true }, { issuerType: 'Revoked' }],
          path: [{ did: chain.root.did }],
        },
      ],
      history: ['revoked', 'accredited', 'invited', ...Array(4).fill('keys-changed'), 'did-registered'].map((kind) => ({
        kind,
        ours: false,
      })),
      keys: [{ kind: 'secp256k1' }, { kind: 'P-256' }],
    });
    const { did } = sandbox.generated(9999);
    expect((await call(auditor.context, 'registry.organisation', { did })).presence).toBe('unregistered');
    expect((await call((await auditorOf(sandbox)).context, 'registry.organisation', { did })).presence).toBe(
      'not-mirrored',
    );
  });
});

describe('search', () => {
  const search = async (text: string, view: View = {}) =>
    (await call(auditor.context, 'registry.search', { ...view, text })).map(({ did }) => did);

  it('finds a DID or an id by its start, and a type by any of its words', async () => {
    const { did, attributeId } = chain.issuer;
    for (const text of [
      did,
      did.slice(0, 20),
      did.slice(10, 22).toUpperCase(),
      attributeId,
      attributeId.slice(2, 14),
    ]) {
      expect(await search(text), text).toEqual([did]);
    }
    expect(await search('licence')).toEqual(await search('ProfessionalLicence'));
    expect((await search('licence')).length).toBeGreaterThan(3);
  });

  it('finds local names and notes, whatever their accents, until they are removed', async () => {
    const { did } = chain.root;
    await auditor.run('annotate', did, '--name', 'Université de Liège', '--note', 'Ticket 4711');
    expect([await search('universite liege'), await search('4711')]).toEqual([[did], [did]]);
    const { items } = await call(auditor.context, 'registry.list', { text: 'liege' });
    expect(items.filter((row) => row.did === did)).toMatchObject([{ nameSource: 'local' }]);
    expect(items.filter((row) => row.did !== did && row.accreditedBy?.did !== did)).toEqual([]);
    await call(auditor.context, 'registry.annotate', { did, name: '' });
    expect([await search('liege'), await search('4711')]).toEqual([[], [did]]);
  });

  it('takes any text as words, never as a query', async () => {
    const text = fc.oneof(
      fc.string({ unit: 'binary' }),
      fc
        .array(fc.constantFrom('"', '*', 'NEAR(', 'OR', ':', '^', '-', "'", 'a', '𝟘', 'ᦰ'))
        .map((parts) => parts.join('')),
    );
    await fc.assert(
      fc.asyncProperty(text, async (text) => {
        expect(await search(text)).toBeInstanceOf(Array);
        expect((await call(auditor.context, 'registry.list', { text, limit: 1 })).total).toBeGreaterThanOrEqual(0);
      }),
    );
  });

  it('follows the date', async () => {
    expect([await search(odd.newcomer.did), await search(odd.newcomer.did, { at: before })]).toEqual([
      [odd.newcomer.did],
      [],
    ]);
  });
});

describe('history', () => {
  it('moves the tree and the audit to a moment', async () => {
    expect(await nodeOf(chain.tao, { at: before })).toMatchObject({ state: 'active' });
    expect(await nodeOf(odd.newcomer, { at: before })).toBeUndefined();
    expect((await findingsOf(auditor.context, { at: before })).map(({ rule }) => rule)).not.toContain('parent-revoked');
    expect((await findingsOf(auditor.context)).map(({ rule }) => rule)).toContain('parent-revoked');
    expect((await call(auditor.context, 'audit.run', { at: before })).caveats).toEqual([]);
  });

  it('shows nothing before the ledger had it', async () => {
    const at = inDays(-250).toISOString();
    expect((await call(auditor.context, 'registry.status', { at })).historyNote).toBeUndefined();
    expect(await nodeOf(chain.tao, { at })).toBeUndefined();
  });

  it('gives the same differences for two moments, two snapshots, or one of each', async () => {
    await auditor.run('snapshot', 'export', 'after.gz');
    const compare = async (...args: string[]) =>
      (await auditor.run('compare', ...args))
        .records()
        .map(({ kind, subject }) => `${kind} ${subject.did}`)
        .sort();
    const expected = [
      `accredited ${odd.newcomer.did}`,
      `did-registered ${odd.newcomer.did}`,
      `revoked ${chain.tao.did}`,
    ];
    expect(
      await Promise.all([
        compare(before),
        compare('before.gz', 'after.gz'),
        compare('before.gz'),
        compare(before, '--snapshot', 'after.gz'),
      ]),
    ).toEqual([expected, expected, expected, expected]);
    expect(await compare('now', inDays(4).toISOString())).toEqual([`expired ${odd.soon.did}`]);
    expect((await auditor.run('compare', 'yesterday.gz')).status).toBe(2);
  });
});

describe('a report', () => {
  const HOSTILE = ['=cmd|"/c calc"!A1', '</td><script>alert(1)</script>\u202e'];

  it('keeps a stranger’s text as text in HTML, CSV and JSON', async () => {
    await sandbox.accredit(chain.root, { filed: { body: HOSTILE[1]! } });
    await call(auditor.context, 'registry.annotate', { did: odd.orphan.did, name: HOSTILE[0] });
    await auditor.sync();
    const report = async (name: string) => {
      expect((await auditor.run('audit', '--out', name)).status).toBe(1);
      return readFileSync(auditor.workspace.path(name), 'utf8');
    };
    const [html, csv, json] = [await report('r.html'), await report('r.csv'), JSON.parse(await report('r.json'))];
    expect(html).toContain('&#60;script&#62;');
    expect(html).not.toMatch(/<script|\u202e|<link|src=|href="[^#]/);
    const rows: string[][] = parse(csv, { bom: true });
    expect(rows).toHaveLength(json.findings.length + 1);
    expect(rows.flat()).toContain(`'${HOSTILE[0]}`);
    expect(rows.flat().filter((cell) => /^[=+\-@]/.test(cell))).toEqual([]);
    expect(json).toMatchObject({
      format: 'trustdesk-audit',
      version: 1,
      findings: await findingsOf(auditor.context).then((all) => JSON.parse(JSON.stringify(all))),
    });
    expect((await auditor.run('audit', '--out', 'r.pdf')).status).toBe(2);
  });
});

describe('watching', () => {
  it('tells a script once of what others changed and of new critical findings, and never of our own changes', async () => {
    const { workspace } = sandbox;
    const look = async () => {
      const { status, records } = await workspace.run(['watch', '--once', '--json']);
      return [status, ...records().map(({ event, kind, rule }) => `${event} ${kind ?? rule}`)];
    };
    const { tao } = await sandbox.chain();
    await look();
    await workspace.ok('identity', 'create', 'college');
    await workspace.ok(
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
    await workspace.ok('accept', 'invitation.json', '--as', 'college');
    await workspace.ok('issue', '--as', 'college', '--to', 'student', '--type', 'Diploma');
    await workspace.ok('revoke', 'college', '--as', 'ministry');
    expect(await look()).toEqual([0]);

    await sandbox.revoke(tao);
    await workspace.ok('sync');
    expect(await look()).toEqual([1, 'change revoked', 'finding parent-revoked']);
    expect(await look()).toEqual([0]);
  });

  it('syncs on a schedule in a console, outlasts an outage, and sends a notice', async () => {
    const { tao } = await sandbox.chain();
    const notices: AppEvent[] = [];
    const emit = (event: AppEvent) => void (event.type === 'notice' && notices.push(event));
    const context = await contextOf(new Workspace({ TRUSTDESK_WATCH_SECONDS: '1' }), {
      network: sandbox.baseUrl,
      emit,
    });
    const timeouts = { timeout: 60_000 };
    startWatching(context);
    await expect.poll(() => notices.length, timeouts).toBe(1);
    await call(context, 'registry.acknowledge', { what: 'findings' });

    await sandbox.faults({ requests: [{ answer: 403 }] });
    await expect
      .poll(async () => (await call(context, 'registry.status', {})).unfinished?.error, timeouts)
      .toContain('403');
    await sandbox.revoke(tao);
    await sandbox.faults();
    await expect
      .poll(() => notices[1], timeouts)
      .toMatchObject({ title: expect.stringContaining('1 new critical finding and 1 change by others') });
    expect((await call(context, 'audit.alerts', {})).total).toBe(1);
    expect((await call(context, 'registry.changes', { news: true })).items).toMatchObject([{ kind: 'revoked' }]);
    await context.close();
  });
});
