import { writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { exportSnapshot } from '@app/audit/snapshots/export-snapshot';
import { networkHttp } from '@app/mirror/clients';
import { heldSnapshot } from '@app/mirror/held-snapshots';
import { mirrorOf } from '@app/mirror/mirror-database';
import { openSnapshot } from '@app/mirror/snapshots/open-snapshot';
import { findContracts } from '@app/mirror/sync/find-contracts';
import { unwatchedTask } from '@app/workspace/context';
import { pinChainId } from '@app/workspace/networks/pins';
import { sandboxContractAddress } from '@ebsi/contracts/deployments';
import type { NetworkClient } from '@ebsi/network-client';
import { EbsiReader } from '@ebsi/reader';
import { hostedStatusList } from '@sandbox/planting/organisation';
import { GENERATIONS } from '@shared/network';
import { recordKey } from '@store/mirror/records';
import { revisionsOf } from '@store/mirror/revisions';
import { sha256 } from '@trust/sha256';
import { call } from '@wiring/dispatch';
import { contextOf } from '../../support/context';
import { auditorOf, diplomaFrom, instant, rewritten, snapshotText } from '../../support/registry';
import { inDays, Organisation, startSandbox, type Accredited } from '../../support/sandbox';
import { jobOf, plantWriter, start } from '../../support/writer';

it('finds the contracts of a legacy network that nobody has pinned, and follows them', async () => {
  const sandbox = await startSandbox(undefined, { issuers: 60 });
  const { issuer } = await sandbox.chain();
  const { context, sync } = await auditorOf(sandbox);
  pinChainId(context, 7);
  await sync();
  const { contracts } = mirrorOf(context).ledger.cursor()!;
  expect(contracts).toEqual({
    attribute: sandboxContractAddress('issuersRegistry', 'v5'),
    proxy: sandboxContractAddress('issuersRegistry', 'v5'),
    did: sandboxContractAddress('didRegistry', 'v5'),
    schema: sandboxContractAddress('schemasRegistry', 'v3'),
    policies: sandboxContractAddress('policiesRegistry', 'v3'),
  });
  await sandbox.revoke(issuer);
  expect(await sync()).toMatchObject({ comparedAll: false, changes: 1 });

  // An older version that lacks the newest records, and a stranger who repeats every log.
  const http = networkHttp(context);
  const withOthers: NetworkClient = {
    node: () => http.node(),
    close: async () => undefined,
    async request(request) {
      const reply = await http.request(request);
      if (!request.body?.includes('eth_getLogs')) return reply;
      const { result } = JSON.parse(reply.body);
      const from = (address: string, logs: object[]) => logs.map((log) => ({ ...log, address }));
      const older = result.filter(({ blockNumber, logIndex }: any) => Number(blockNumber) < 5 && logIndex === '0x0');
      const logs = [...from('0x01', older.slice(0, 2)), ...result, ...from('0x02', result)];
      return { ...reply, body: JSON.stringify({ result: logs }) };
    },
  };
  expect(await findContracts(context, new EbsiReader(context.network, withOthers))).toEqual(contracts);
});

it('dates and follows the attributes of v4 by their transactions', async () => {
  const sandbox = await startSandbox(undefined, { versions: GENERATIONS.older, issuers: 5 });
  const { tao, issuer } = await sandbox.chain();
  const own = await contextOf(sandbox.workspace);
  const writer = await plantWriter(own, sandbox);
  const [diploma, before] = [await diplomaFrom(sandbox, issuer), await instant()];
  await sandbox.revoke(issuer);
  const { context, sync } = await auditorOf(sandbox);
  await sync();
  const codeAt = async (at?: string) =>
    (await call(context, 'verify.check', { text: diploma, at, offline: true }))[0]!.code;
  expect([await codeAt(before), await codeAt()]).toEqual([undefined, 'ACCREDITATION_REVOKED']);
  const idle = await sync();
  expect([idle.comparedAll, idle.gaps]).toEqual([false, []]);

  const actsOn = ({ did, attributeId }: Pick<Accredited, 'did' | 'attributeId'>) =>
    revisionsOf(mirrorOf(context), did, attributeId.slice(2)).map(({ act, event }) => [act, event?.sender]);
  const invitation = writer.step();
  const { did, revisionId } = invitation.call.args as Record<string, string>;
  await start(own, jobOf([invitation, writer.step({ did: did!, revisionId: revisionId!, issuerType: 4 })])).done;
  const refused = writer.step({ did: tao.did, revisionId: tao.attributeId, issuerType: 4 });
  const sent = await writer.mined();
  await start(own, jobOf([refused])).done.catch(() => undefined);
  expect(await writer.mined()).toBe(sent + 1);

  expect(await sync()).toMatchObject({ comparedAll: false, gaps: [] });
  const sender = writer.address.toLowerCase();
  expect(actsOn({ did: did!, attributeId: revisionId! })).toEqual([
    ['invited', sender],
    ['revoked', sender],
  ]);
  expect(mirrorOf(context).ledger.ofRecord(recordKey('attribute', tao.did))).toHaveLength(2);
});

describe.each(['current', 'core'] as const)('a first sync after the events, on %s', (generation) => {
  it('recovers what a proxy and a schema held, and keeps no secret', async () => {
    const sandbox = await startSandbox(undefined, { versions: GENERATIONS[generation] });
    const own = await contextOf(sandbox.workspace);
    const writer = await plantWriter(own, sandbox);
    const host = await sandbox.register(new Organisation('host'));
    const { proxies, statusLists } = await hostedStatusList(sandbox, host, { issuedAt: new Date(), revoked: [] });
    await sandbox.plant({ statusLists });
    const dataWith = (headers: object) => JSON.stringify({ ...JSON.parse(proxies[0]!.data), headers });
    const [first, second] = [dataWith({ Authorization: 'Bearer hush-hush' }), dataWith({})];
    const write = (method: string, args: Record<string, string>) =>
      start(
        own,
        jobOf([{ ...writer.step(), call: { service: 'issuersRegistry', method, args: { did: writer.did, ...args } } }]),
      ).done;
    const schemaId = `0x${'ab'.repeat(32)}`;
    const publish = (title: string) =>
      sandbox.plant({ schemas: [{ id: schemaId, text: JSON.stringify({ type: 'object', title }) }] });

    await write('addIssuerProxy', { proxyData: first });
    await publish('First');
    const at = await instant();
    await write('updateIssuerProxy', { proxyId: `0x${sha256(first)}`, proxyData: second });
    await write('removeIssuerProxy', { proxyId: `0x${sha256(generation === 'core' ? second : first)}` });
    await publish('Second');

    const { context, sync, workspace } = await auditorOf(sandbox);
    await sync();
    const file = workspace.path('past.gz');
    await exportSnapshot(context, { file }, unwatchedTask());
    expect(snapshotText(file)).not.toContain('hush-hush');
    const { id } = await openSnapshot(context, file);
    for (const { records } of [mirrorOf(context), heldSnapshot(context, id).mirror]) {
      expect(records.ofDid('proxy', writer.did, Date.parse(at))).toMatchObject([
        { value: { secrets: ['header Authorization'] } },
      ]);
      expect(records.ofDid('proxy', writer.did)).toEqual([]);
      expect(records.get(recordKey('schema', '', schemaId), Date.parse(at))?.value?.title).toBe('First');
    }
    const { items } = await call(context, 'audit.history', { from: at });
    expect(items.find(({ kind }) => kind === 'proxy-changed')).toMatchObject({
      before: { headerNames: ['Authorization'] },
      after: { headerNames: [] },
      actor: { did: writer.did },
      block: expect.any(Number),
    });
    expect(items.find(({ kind }) => kind === 'schema-changed')).toMatchObject({
      before: { title: 'First' },
      after: { title: 'Second' },
    });
    expect(await call(context, 'audit.checkAgainstLedger', { id })).toMatchObject({ result: 'agrees' });
  });
});

it('holds the status lists of a snapshot against those that are served', async () => {
  const sandbox = await startSandbox();
  const { issuer } = await sandbox.chain();
  const publish = async (revoked: number[], issuedAt = new Date()) => {
    const { proxies, statusLists } = await hostedStatusList(sandbox, issuer.organisation, { issuedAt, revoked });
    await sandbox.plant({ proxies, statusLists });
    return statusLists[0]!.token;
  };
  const old = await publish([], inDays(-2));
  await publish([7], inDays(-1));
  const maker = await auditorOf(sandbox);
  const file = maker.workspace.path('lists.gz');
  await exportSnapshot(maker.context, { file }, unwatchedTask());
  const { context, workspace } = await auditorOf(sandbox);
  async function check(token?: string) {
    const change = (lines: any[]) =>
      lines.forEach((line) => line.kind === 'status-list' && (line.value = token ?? line.value));
    writeFileSync(workspace.path('copy.gz'), rewritten(file, change).pack());
    const { id } = await openSnapshot(context, workspace.path('copy.gz'));
    const { result, differences } = await call(context, 'audit.checkAgainstLedger', { id });
    return [result, ...differences.map(({ difference, kind }) => `${difference} ${kind}`)];
  }
  expect(await check()).toEqual(['agrees']);
  expect(await check(old)).toEqual(['contradicted', 'left-out status-list']);
  await publish([7, 8]);
  expect(await check()).toEqual(['agrees', 'later status-list']);
});
