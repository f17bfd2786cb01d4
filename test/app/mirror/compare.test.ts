import { writeFileSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { exportSnapshot } from '@app/audit/snapshots/export-snapshot';
import { openSnapshot } from '@app/mirror/snapshots/open-snapshot';
import { unwatchedTask } from '@app/workspace/context';
import { call } from '@wiring/dispatch';
import { auditorOf, instant, rewritten } from '../../support/registry';
import { Organisation, startSandbox, type Accredited, type TestSandbox } from '../../support/sandbox';

type Auditor = Awaited<ReturnType<typeof auditorOf>>;
let sandbox: TestSandbox;
let maker: Auditor;
let latecomer: Auditor;
let issuer: Accredited;
let file: string;

/** The maker saw an issuer accredited, revoked and reinstated. The latecomer saw only the end. */
beforeAll(async () => {
  sandbox = await startSandbox();
  ({ issuer } = await sandbox.chain());
  await sandbox.statusList(issuer.organisation);
  [maker, latecomer] = [await auditorOf(sandbox), await auditorOf(sandbox)];
  const reinstate = () =>
    sandbox.accredit(
      { ...issuer, ...parent },
      { organisation: issuer.organisation, filed: { attributeId: issuer.attributeId } },
    );
  const { tao: parent } = await sandbox.chain();
  for (const step of [instant, () => sandbox.revoke(issuer), reinstate]) {
    await step();
    await maker.sync();
    await maker.sync({ full: true });
  }
  await latecomer.sync();
  await exportSnapshot(maker.context, { file: (file = maker.workspace.path('honest.gz')) }, unwatchedTask());
});

async function compare({ context, workspace }: Auditor, forge: Parameters<typeof rewritten>[1]) {
  const forged = workspace.path('forged.gz');
  writeFileSync(forged, rewritten(file, forge).pack());
  const { id } = await openSnapshot(context, forged);
  return call(context, 'registry.compare', { from: { snapshot: id }, to: {} });
}

const find = (records: any[], kind: string, test = (_value: any) => true) =>
  records.find((record) => record.kind === kind && [issuer.did, ''].includes(record.did) && test(record.value));
const revocation = (records: any[]) => find(records, 'attribute', (value) => value.issuerType === 'Revoked');

it('finds nothing in an honest snapshot, and says what it could not compare', async () => {
  expect(await compare(maker, () => undefined)).toMatchObject({ items: [], caveats: [] });
  expect(await compare(latecomer, () => undefined)).toMatchObject({
    items: [],
    caveats: [expect.stringContaining('history before')],
  });
});

const forgeries: [name: string, kind: string, forge: (records: any[]) => unknown][] = [
  [
    'a past key',
    'unconfirmed',
    (records) => {
      const { value, ...record } = find(records, 'did');
      const publicKeyJwk = new Organisation('forger').p256.publicJwk;
      const verificationMethod = value.verificationMethod.map((method: object) => ({ ...method, publicKeyJwk }));
      records.push({ ...record, kind: 'did-at', item: '1700000000', value: { ...value, verificationMethod } });
    },
  ],
  ['a policy', 'policies-changed', (records) => find(records, 'policies').value.push('TIR:forged')],
  [
    'a holder of policies',
    'unconfirmed',
    (records) =>
      records.push({ ...find(records, 'policies', (names) => names.length > 0), item: `0x${'1'.repeat(40)}` }),
  ],
  [
    'an earlier revision',
    'record-differs',
    (records) =>
      (records.findLast(({ kind, did }) => kind === 'history' && did === issuer.did).value.earlier[0].tao = issuer.did),
  ],
  [
    'another id',
    'unconfirmed',
    (records) =>
      records.push({
        ...find(records, 'did'),
        kind: 'alias',
        item: '2'.repeat(64),
        value: { attributeId: issuer.attributeId.slice(2) },
      }),
  ],
  ["a status list's signature", 'record-differs', (records) => (find(records, 'status-list').value += 'A')],
  ['a past state', 'past-differs', (records) => (revocation(records).value.issuerType = 'TI')],
];

it.each(forgeries)('finds %s that was forged', async (_name, kind, forge) => {
  for (const auditor of [maker, latecomer])
    expect((await compare(auditor, forge)).items.map((item) => item.kind)).toContain(kind);
});

it('finds a revoked interval that was cut out or shortened', async () => {
  const cutOut = (records: any[]) => records.splice(records.indexOf(revocation(records)), 1);
  const shortened = (records: any[]) => {
    const revoked = revocation(records);
    find(records, 'attribute').lastSeen = revoked.since = revoked.lastSeen;
  };
  for (const forge of [cutOut, shortened]) {
    const { items } = await compare(maker, forge);
    expect(items).toContainEqual(
      expect.objectContaining({ kind: 'past-differs', message: expect.stringContaining('revoked from') }),
    );
  }
});
