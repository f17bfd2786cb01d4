import { writeFileSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { exportSnapshot } from '@app/audit/snapshots/export-snapshot';
import { openSnapshot } from '@app/mirror/snapshots/open-snapshot';
import { unwatchedTask } from '@app/workspace/context';
import type { LedgerEvent } from '@shared/ledger-events';
import { datesSetBack, stolenKeys, writtenWith } from '@trust/audit/audit-key-events';
import { call } from '@wiring/dispatch';
import { auditorOf, findingsOf, rewritten } from '../../support/registry';
import { startSandbox, type Accredited, type TestSandbox } from '../../support/sandbox';
import { resigned } from '../../support/signers';

const START = Math.floor(Date.now() / 1000);
const hour = (count: number) => START + count * 3600;
const timeOf = (count: number) => new Date(hour(count) * 1000);

let sandbox: TestSandbox;
let auditor: Awaited<ReturnType<typeof auditorOf>>;
let chain: Awaited<ReturnType<TestSandbox['chain']>>;
let meanwhile: Accredited;
let now = timeOf(5);
let file: string;

const revoked = ({ revision }: Accredited) => ({ ...revision, issuerType: 'Revoked' as const, body: '' });

beforeAll(async () => {
  sandbox = await startSandbox();
  chain = await sandbox.chain();
  const { root, tao, issuer } = chain;
  const anew = async (jti: string) => ({
    ...tao.revision,
    body: await resigned(root.organisation, tao.revision.body, (payload) => (payload.jti = payload.vc.id = jti)),
  });
  await sandbox.plant({ at: hour(1), revisions: [await anew('urn:uuid:renewed')] });
  await sandbox.plant({ at: hour(2), revisions: [revoked(tao)] });
  await sandbox.plant({ at: hour(2.5), dids: [sandbox.generated(900).document] });
  meanwhile = await sandbox.accredit(tao);
  await sandbox.plant({ at: hour(3), revisions: [await anew('urn:uuid:reinstated')] });
  await sandbox.plant({ at: hour(4), revisions: [revoked(issuer)] });
  auditor = await auditorOf(sandbox, { now: () => now });
  await auditor.sync();
  file = auditor.workspace.path('then.gz');
  await exportSnapshot(auditor.context, { file }, unwatchedTask());
});

it('gives the register of any moment from one sync after the events', async () => {
  const rowsAt = async (count: number) => {
    const { items } = await call(auditor.context, 'audit.register', { at: timeOf(count).toISOString() });
    return [chain.tao, chain.issuer].map(({ did }) => items.find((row) => row.did === did)!);
  };
  const states = [];
  for (const count of [0.5, 2.2, 3.5, 4.5]) states.push((await rowsAt(count)).map(({ state }) => state).join(' '));
  expect(states).toEqual(['active active', 'revoked broken', 'active active', 'active revoked']);
  expect((await rowsAt(2.2))[0]).toMatchObject({
    since: timeOf(2).toISOString(),
    block: expect.any(Number),
    transaction: expect.stringMatching(/^0x[0-9a-f]{64}$/),
  });
});

it('keeps renewed, revoked and reinstated apart, with before and after', async () => {
  const { history } = await call(auditor.context, 'registry.organisation', { did: chain.tao.did });
  expect(
    history
      .filter(({ attributeId }) => attributeId)
      .map(({ kind }) => kind)
      .slice(0, 4),
  ).toEqual(['reinstated', 'revoked', 'renewed', 'accredited']);
  const period = ['--from', String(hour(1.5)), '--to', String(hour(2))];
  expect((await auditor.run('history', chain.tao.did, ...period)).records()).toMatchObject([
    {
      kind: 'revoked',
      time: timeOf(2).toISOString(),
      before: { types: ['Diploma'] },
      after: { issuerType: 'Revoked' },
    },
  ]);
});

it('finds who was accredited while the accreditor was revoked, though all is sound today', async () => {
  expect((await findingsOf(auditor.context)).map(({ rule, did }) => [rule, did])).toEqual([
    ['not-entitled', meanwhile.did],
  ]);
});

it('finds dates that were set back, and writes between a theft and its declaration', () => {
  const event = (count: number, name: string, args: LedgerEvent['args']) =>
    ({
      did: 'did:ebsi:a',
      name,
      args: { vMethodId: 'k', ...args },
      time: hour(count) * 1000,
      transaction: `0x${count}`,
    }) as LedgerEvent;
  const events = [
    event(0, 'DidDocumentInserted', { notBefore: hour(-100), notAfter: hour(900), account: '0xa' }),
    event(1, 'VerificationRelationshipAdded', { notBefore: hour(1) - 30, notAfter: hour(900) }),
    event(2, 'VerificationRelationshipAdded', { notBefore: hour(1), notAfter: hour(900) }),
    event(9, 'VerificationMethodRevoked', { notAfter: hour(5) }),
  ];
  expect(datesSetBack(events).map(({ evidence }) => evidence.transaction)).toEqual(['0x2', '0x9']);
  const [key] = stolenKeys(events);
  expect(key?.accounts).toEqual(['0xa']);
  const isFound = (count: number) => writtenWith(key!, { ...event(count, '', {}), attributeId: null }).length > 0;
  expect([4, 6, 9].map(isFound)).toEqual([false, true, false]);
});

it('classes how a snapshot differs from the ledger', async () => {
  await sandbox.plant({ at: hour(6), revisions: [revoked(meanwhile)] });
  now = timeOf(7);
  async function check(change: Parameters<typeof rewritten>[1]) {
    const forged = auditor.workspace.path('forged.gz');
    writeFileSync(forged, rewritten(file, change).pack());
    const { id } = await openSnapshot(auditor.context, forged);
    const { result, differences } = await call(auditor.context, 'audit.checkAgainstLedger', { id });
    return [result, ...new Set(differences.map(({ difference, did }) => `${difference} ${did}`))];
  }
  const later = `later ${meanwhile.did}`;
  expect(await check(() => undefined)).toEqual(['agrees', later]);

  const forgery = await check((records) => {
    const last = (kind: string, { did }: Accredited) =>
      records.findLast((line) => line.kind === kind && line.did === did);
    const lastEvent = ({ did }: Accredited) =>
      records.findLast((line) => line.kind === 'event' && line.value.did === did);
    const history = last('history', chain.issuer).value;
    history.latest = (last('attribute', chain.issuer).value = history.earlier.pop()).hash;
    records.splice(records.indexOf(lastEvent(chain.issuer)), 1);
    lastEvent(chain.tao).value.time -= 600_000;
    last('did', chain.root).value.verificationMethod[0].publicKeyJwk = sandbox.generated(901).secp256k1.publicJwk;
  });
  expect(forgery).toEqual(
    expect.arrayContaining([
      'contradicted',
      `left-out ${chain.issuer.did}`,
      `added ${chain.root.did}`,
      `redated ${chain.tao.did}`,
      later,
    ]),
  );
});
