import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { exportEngagement } from '@app/audit/engagement/export-engagement';
import { reproduce } from '@app/audit/engagement/reproduce';
import { checkRegister } from '@app/audit/register/signature';
import { unwatchedTask } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import type { AuditFinding } from '@shared/audit';
import { sha256 } from '@trust/sha256';
import { call } from '@wiring/dispatch';
import { auditorOf } from '../../support/registry';
import { inDays, startSandbox, type Accredited, type TestSandbox } from '../../support/sandbox';

let sandbox: TestSandbox;
let auditor: Awaited<ReturnType<typeof auditorOf>>;
let ours: Awaited<ReturnType<TestSandbox['chain']>>;
let other: typeof ours;
let invited: Accredited;
let orphan: AuditFinding;

async function audit(root?: string) {
  const summary = await call(auditor.context, 'audit.run', { root });
  return { ...summary, findings: (await call(auditor.context, 'audit.findings', { id: summary.id })).items };
}
const textOf = (file: Parameters<ReturnType<typeof fileExchange>['pathOf']>[0]) =>
  readFileSync(fileExchange(auditor.context).pathOf(file), 'utf8');

beforeAll(async () => {
  sandbox = await startSandbox();
  [ours, other] = [await sandbox.chain(), await sandbox.chain()];
  invited = await sandbox.accredit(ours.root, { filed: { body: '' } });
  await sandbox.accredit(other.tao, { expiresAt: inDays(3) });
  await sandbox.revoke(ours.tao);
  auditor = await auditorOf(sandbox);
  await auditor.sync();
  await call(auditor.context, 'networks.pinRoot', { root: ours.root.did });
  await call(auditor.context, 'identities.create', { name: 'signer', method: 'key' });
  await call(auditor.context, 'registry.annotate', { did: ours.issuer.did, name: '=Åbo <Akademi>' });
  orphan = (await audit()).findings.find(({ rule }) => rule === 'parent-revoked')!;
});

it('keeps an audit to one chain, under the same ids, and refuses what is no root', async () => {
  const { findings, attributes } = await audit(ours.root.did);
  expect(findings.map(({ did }) => did)).toEqual([ours.issuer.did, invited.did]);
  expect([findings[0]!.id, attributes]).toEqual([orphan.id, 4]);
  await expect(audit(ours.tao.did)).rejects.toMatchObject({ code: 'INVALID_INPUT' });
});

it('prints the register of a chain with no identity, and tells the invited from the accredited', async () => {
  const { status, records } = await auditor.run('register', '--root', ours.root.did);
  expect(status).toBe(0);
  expect(Object.fromEntries(records().map(({ did, state }) => [did, state]))).toEqual({
    [ours.root.did]: 'active',
    [ours.tao.did]: 'revoked',
    [ours.issuer.did]: 'broken',
    [invited.did]: 'invited',
  });
  expect(records()).toContainEqual(
    expect.objectContaining({ name: '=Åbo <Akademi>', role: 'TI', types: ['Diploma'], accreditedBy: ours.tao.did }),
  );
});

it('writes the register as text that stays text, and its signature holds until the file changes', async () => {
  const { context } = auditor;
  const [[page], [json], [csv, signature]] = [
    await call(context, 'audit.exportRegister', { format: 'html' }),
    await call(context, 'audit.exportRegister', { format: 'json' }),
    await call(context, 'audit.exportRegister', { format: 'csv', as: 'signer' }),
  ];
  expect(textOf(page!)).toContain('&#60;Akademi&#62;');
  expect(JSON.parse(textOf(json!)).rows).toHaveLength(9);
  expect(textOf(csv!)).toContain(",'=Åbo");
  const file = auditor.workspace.path('register.csv');
  writeFileSync(file, textOf(csv!));
  writeFileSync(`${file}.jws`, textOf(signature!));
  expect((await checkRegister(context, file)).signer?.trust).toBe('did-key');
  appendFileSync(file, 'x');
  await expect(checkRegister(context, file)).rejects.toMatchObject({ kind: 'input' });
});

it('keeps a disposition over a sync, and shows it in every report, also once the finding is gone', async () => {
  const { id, findings } = await audit();
  const decided = { id, reason: 'Known to the ministry', author: 'Audit office' };
  await call(auditor.context, 'audit.decide', { ...decided, findingId: orphan.id, decision: 'accepted' });
  const pending = findings.find(({ did }) => did === invited.did)!;
  await call(auditor.context, 'audit.decide', { ...decided, findingId: pending.id, decision: 'to-be-mended' });
  await expect(
    call(auditor.context, 'audit.decide', { ...decided, findingId: 'F-0', decision: 'mended' }),
  ).rejects.toMatchObject({ code: 'INVALID_INPUT' });
  await sandbox.revoke(invited);
  await auditor.sync();

  const later = await audit();
  expect(later.findings.find((found) => found.id === orphan.id)?.disposition?.decision).toBe('accepted');
  expect(later.closed).toMatchObject([{ findingId: pending.id }]);
  for (const format of ['html', 'csv', 'json'] as const) {
    const report = textOf(await call(auditor.context, 'audit.export', { id: later.id, format }));
    expect(report.split(decided.reason)).toHaveLength(3);
  }
});

it('lets a colleague without our pins reproduce the report, and says what differs or is damaged', async () => {
  const file = auditor.workspace.path('audit.trustdesk-engagement');
  const task = unwatchedTask();
  await exportEngagement(auditor.context, { file, as: 'signer' }, task);
  const colleague = await auditorOf(sandbox);
  let summaryId = '';
  const requests = await sandbox.countRequests(async () => {
    const { result, summary } = await reproduce(colleague.context, file, task);
    expect([result, summary.pinnedRoots, summary.byRule['untrusted-root']]).toEqual(['identical', [ours.root.did], 1]);
    summaryId = summary.id;
  });
  expect(requests).toEqual({});
  expect((await call(colleague.context, 'audit.findings', { id: summaryId })).items).toContainEqual(
    expect.objectContaining({ name: '=Åbo <Akademi>', disposition: expect.objectContaining({ decision: 'accepted' }) }),
  );

  const bytes = readFileSync(file);
  const [head, seal] = bytes.toString().split('\n', 2) as [string, string];
  const snapshot = bytes.subarray(Buffer.byteLength(head + seal) + 2);
  const engagement = JSON.parse(head);
  const line = `${JSON.stringify({ ...engagement, findings: engagement.findings.filter(({ id }: AuditFinding) => id !== orphan.id) })}\n`;
  const write = (...parts: (string | Buffer)[]) =>
    writeFileSync(file, Buffer.concat(parts.map((part) => Buffer.from(part))));
  write(line, `${JSON.stringify({ manifestDigest: sha256(line) })}\n`, snapshot);
  const { status, records } = await colleague.run('engagement', 'reproduce', file);
  expect([status, records()[0].differences]).toMatchObject([1, [{ difference: 'only-here', id: orphan.id }]]);

  const resealed = JSON.stringify({ ...JSON.parse(seal), manifestDigest: sha256(line) });
  for (const parts of [
    [line, `${seal}\n`, snapshot],
    [line, `${resealed}\n`, snapshot],
    [bytes.subarray(0, -9)],
    [snapshot],
    [],
  ]) {
    write(...parts);
    await expect(reproduce(colleague.context, file, task)).rejects.toMatchObject({ kind: 'input' });
  }
});

it('hands over the audit of an open snapshot with that very file', async () => {
  const { context } = auditor;
  const { file } = await call(context, 'audit.exportSnapshot', { as: 'signer' });
  const { id } = await call(context, 'audit.openSnapshot', { file });
  const engagement = await call(context, 'audit.exportEngagement', { snapshot: id });
  const { result, summary } = await call(context, 'audit.reproduce', { file: engagement });
  expect([result, summary.snapshot]).toMatchObject(['identical', { id, signer: { trust: 'did-key' } }]);
});
