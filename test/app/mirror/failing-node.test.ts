import { afterEach, beforeAll, describe, expect, it } from 'vitest';
import { ebsiReader } from '@app/mirror/clients';
import { closeMirror, mirrorOf } from '@app/mirror/mirror-database';
import { recorder } from '@app/mirror/recorder';
import { openVerifier } from '@app/verify/open-verifier';
import type { Context } from '@app/workspace/context';
import { timestampReads } from '@ebsi/timestamps/reader';
import { CORE_VERSIONS, CURRENT_VERSIONS, OLDER_VERSIONS } from '@shared/network';
import { recordKey } from '@store/mirror/records';
import { statusEntry } from '@trust/create/status-list';
import { call } from '@wiring/dispatch';
import { auditorOf, contentOf, diplomaFrom, findingsOf, instant, NO_LOGS } from '../../support/registry';
import { Organisation, startSandbox, type TestSandbox } from '../../support/sandbox';

async function verdictOf(context: Context, token: string, options: { offline?: boolean; at?: Date } = {}) {
  const { verdict } = await (await openVerifier(context, options)).verify(token, { now: new Date(), at: options.at });
  recorder(context).flush();
  return verdict;
}

describe.each([
  ['the current APIs', CURRENT_VERSIONS],
  ['the older APIs', OLDER_VERSIONS],
  ['Core', CORE_VERSIONS],
])('a node of %s', (_name, versions) => {
  let sandbox: TestSandbox;
  let chain: Awaited<ReturnType<TestSandbox['chain']>>;
  let token: string;
  beforeAll(async () => {
    sandbox = await startSandbox(undefined, { versions, issuers: 8 });
    chain = await sandbox.chain();
    token = await diplomaFrom(sandbox, chain.issuer);
  });
  afterEach(() => sandbox.faults());
  const fail = (match: string, times?: number) =>
    sandbox.faults({ requests: [{ answer: 'ledger-failure', match, times }] });

  it('is not believed at a first contact when it denies a record once, or every record', async () => {
    for (const match of [`/identifiers/${chain.issuer.did}`, `${chain.tao.did}/attributes/`, '/schemas/', '/users/']) {
      await fail(match, 1);
      expect(await verdictOf((await auditorOf(sandbox)).context, token), match).toBe('valid');
    }
    const { context } = await auditorOf(sandbox);
    await fail('');
    expect(await verdictOf(context, token)).toBe('undetermined');
    expect(mirrorOf(context).records.lastId()).toBe(0);
  });

  it('is believed about what never existed', async () => {
    const reader = ebsiReader((await auditorOf(sandbox)).context);
    const { did } = new Organisation('nobody');
    const id = '1'.repeat(64);
    const answers = [
      reader.didDocument(did),
      reader.issuer(did),
      reader.attribute(chain.tao.did, id),
      reader.proxy(chain.tao.did, id),
    ];
    expect([...(await Promise.all(answers)), await reader.attributesOf(did)]).toEqual([...Array(4), []]);
  });

  it('changes no verdict and no history by denying what is held, and is named in the audit', async () => {
    const { context, sync } = await auditorOf(sandbox);
    await sync();
    await fail(`/identifiers/${chain.tao.did}`);
    const at = new Date(await instant());
    expect(await verdictOf(context, token)).toBe('undetermined');
    expect(await verdictOf(context, token, { offline: true })).toBe('valid');

    expect(await sync({ full: true })).toMatchObject({ changes: 0, gaps: [expect.stringContaining(chain.tao.did)] });
    const findings = (await findingsOf(context)).filter(({ rule }) => rule !== 'not-checked');
    expect(findings).toMatchObject([{ rule: 'record-missing', severity: 'warning', did: chain.tao.did }]);

    await sandbox.faults();
    expect(await sync()).toMatchObject({ changes: 0, gaps: [] });
    expect([await verdictOf(context, token, { offline: true, at }), await findingsOf(context)]).toEqual(['valid', []]);
  });

  it('deposes no Support Office by denying its policies once', async () => {
    const { context, sync } = await auditorOf(sandbox);
    await sync();
    const content = contentOf(context);
    await sandbox.faults({ requests: [{ answer: 'ledger-failure', match: '/users/', every: 1, times: 2 }] });
    await sync({ full: true });
    expect([contentOf(context), await verdictOf(context, token, { offline: true })]).toEqual([content, 'valid']);
  });

  it('counts for nothing where an earlier release stored its denial', async () => {
    const { context, sync } = await auditorOf(sandbox);
    await sandbox.faults({ requests: [NO_LOGS] });
    await sync();
    await sandbox.faults();
    const at = new Date(await instant());
    const { did, attributeId } = chain.issuer;
    const keys = [recordKey('attribute', did, attributeId.slice(2)), recordKey('did', did)];
    const mirror = mirrorOf(context);
    mirror.writer.observe(
      keys.map((key) => ({ ...key, value: null, seenAt: Date.now() })),
      Date.now(),
    );
    mirror.database.exec(`
      INSERT INTO change (record_id, did, since, routine) SELECT id, did, since, 0 FROM record WHERE id > ${mirror.records.lastId() - 3} AND NOT present;
      DROP TABLE event; DROP TABLE ledger_cursor; DROP TABLE due; ALTER TABLE sync DROP COLUMN extent;
      ALTER TABLE record DROP COLUMN event_id; ALTER TABLE record DROP COLUMN first_seen; ALTER TABLE record DROP COLUMN is_replayed;
      DROP INDEX attribute_by_accreditor; DROP TABLE list_path; UPDATE schema_version SET version = 2 WHERE component = 'mirror'`);
    closeMirror(context);

    expect(await verdictOf(context, token, { offline: true })).toBe('undetermined');
    await sync();
    for (const offline of [true, false]) expect(await verdictOf(context, token, { offline, at })).toBe('valid');
    expect([(await call(context, 'registry.changes', {})).total, await findingsOf(context)]).toEqual([0, []]);
  });

  it('gives a DID document that has no key, and what that DID signed is refused', async () => {
    const { issuer } = await sandbox.chain();
    const keys = issuer.organisation.document.keys.map((key) => ({ ...key, notAfter: 1000 }));
    const signed = await diplomaFrom(sandbox, issuer);
    await sandbox.plant({ dids: [{ did: issuer.did, keys }] });
    const { context } = await auditorOf(sandbox);
    expect((await ebsiReader(context).didDocument(issuer.did))?.verificationMethod ?? []).toEqual([]);
    const report = await (await openVerifier(context)).verify(signed, { now: new Date() });
    expect(report).toMatchObject({ verdict: 'invalid', code: expect.stringMatching(/^KEY_/) });
  });

  it('lists its hash algorithms, and knows no timestamp or record that was never made', async () => {
    const reader = timestampReads(ebsiReader((await auditorOf(sandbox)).context));
    const id = `0x${'1'.repeat(64)}`;
    expect(await reader.algorithms()).toContainEqual(
      expect.objectContaining({ multihash: 'sha2-256', bits: 256, active: true }),
    );
    expect([await reader.timestamp(id), await reader.record(id), await reader.version(id, 0)]).toEqual([...Array(3)]);
  });

  it('has a revocation read by the sync that follows a failed one', async () => {
    const { issuer } = await sandbox.chain();
    const signed = await diplomaFrom(sandbox, issuer);
    const { context, sync } = await auditorOf(sandbox);
    await sync();
    await sandbox.faults({ requests: [{ answer: 403, match: '/identifiers/did' }] });
    await expect(sync({ full: true })).rejects.toMatchObject({ code: 'SYNC_INCOMPLETE' });
    await sandbox.faults();
    await sandbox.revoke(issuer);
    await sync();
    expect(await verdictOf(context, signed, { offline: true })).toBe('invalid');
  });

  it.runIf(versions === CORE_VERSIONS)('cannot take a revocation back', async () => {
    const { issuer } = await sandbox.chain();
    const signed = await diplomaFrom(sandbox, issuer);
    await sandbox.revoke(issuer);
    const { context, sync } = await auditorOf(sandbox);
    await sync();
    await sandbox.faults({ hideRevocations: true });
    expect(await verdictOf(context, signed)).toBe('undetermined');
    expect((await sync({ full: true })).gaps).toContainEqual(expect.stringContaining(issuer.did));
    expect(await verdictOf(context, signed, { offline: true })).not.toBe('valid');
  });

  it.runIf(versions === CURRENT_VERSIONS)(
    'has a status list with a query read again, or no longer trusted',
    async () => {
      const { issuer } = await sandbox.chain();
      const list = await sandbox.statusList(issuer.organisation);
      const signed = await diplomaFrom(sandbox, issuer, {
        status: statusEntry({ ...list, url: `${list.url}?key=t0psecret` }, 7),
      });
      const [{ context, sync }, released] = [await auditorOf(sandbox), await auditorOf(sandbox)];
      for (const reader of [context, released.context]) expect(await verdictOf(reader, signed)).toBe('valid');
      mirrorOf(released.context).database.exec('DELETE FROM list_path');
      await sandbox.statusList(issuer.organisation, [7]);
      await Promise.all([sync(), released.sync()]);
      expect(await verdictOf(context, signed, { offline: true })).toBe('invalid');
      expect(JSON.stringify([...mirrorOf(context).records.everyRow()])).not.toContain('t0psecret');

      expect(await verdictOf(released.context, signed, { offline: true })).toBe('undetermined');
      expect(await verdictOf(released.context, signed)).toBe('invalid');
      expect((await released.sync()).gaps).toEqual([]);
    },
  );
});
