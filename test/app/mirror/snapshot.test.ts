import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { auditShare } from '@app/audit/audit-share';
import { mirrorPath } from '@app/mirror/mirror-database';
import { SNAPSHOT_LIMITS } from '@app/mirror/snapshots/format';
import { openSnapshot } from '@app/mirror/snapshots/open-snapshot';
import { readSnapshot } from '@app/mirror/snapshots/read-snapshot';
import { signManifest } from '@app/mirror/snapshots/signature';
import { TrustdeskError } from '@shared/errors/index';
import { CURRENT_VERSIONS } from '@shared/network';
import { Mirror } from '@store/mirror/mirror';
import { recordKey } from '@store/mirror/records';
import { call } from '@wiring/dispatch';
import { contextOf } from '../../support/context';
import { findingsOf, rewritten, snapshotText } from '../../support/registry';
import { Organisation, startSandbox } from '../../support/sandbox';
import { Workspace } from '../../support/workspace';

const sha256 = (text: string) => createHash('sha256').update(text).digest('hex');

const operator = new Workspace();
const reader = new Workspace();
const [unsigned, signed] = [operator.path('unsigned.gz'), operator.path('signed.gz')];
let dids: Record<string, string>;
let files = 0;

function fileOf(content: Uint8Array | string) {
  const file = reader.path(`${files++}.gz`);
  writeFileSync(file, content);
  return file;
}

beforeAll(async () => {
  const sandbox = await startSandbox(operator);
  await operator.ok(
    'issue',
    '--as',
    'university',
    '--to',
    'student',
    '--type',
    'Diploma',
    '--out',
    reader.path('diploma.jwt'),
  );
  dids = Object.fromEntries((await operator.ok('identity', 'list')).map(({ name, did }) => [name, did]));
  const proxy = {
    prefix: 'http://user:pa55word@127.0.0.1:1/lists',
    headers: { Authorization: 'Bearer hunter2' },
    testSuffix: '/1?token=t0psecret',
  };
  await sandbox.plant({ proxies: [{ did: dids.ministry!, data: JSON.stringify(proxy) }] });
  await operator.ok('annotate', 'ministry', '--note', 'A private remark');
  await operator.ok('snapshot', 'export', unsigned);
  await operator.ok('snapshot', 'export', signed, '--as', 'root');
  await sandbox.port.stop();
});

describe('a snapshot', () => {
  it('starts with its manifest, and holds no private key, proxy secret or note', () => {
    const text = snapshotText(signed);
    expect(JSON.parse(text.split('\n', 1)[0]!)).toMatchObject({
      format: 'trustdesk-snapshot',
      version: 3,
      counts: { issuers: 4 },
    });
    expect(text).not.toMatch(/hunter2|pa55word|t0psecret|private remark|"d":/);
  });

  it('is verified against, audited and searched with no keys and no network, whichever network is selected', async () => {
    const run = (...args: string[]) => reader.run([...args, '--snapshot', signed, '--network', 'pilot', '--json']);
    const verified = await run('verify', 'diploma.jwt');
    expect([verified.status, verified.records()[0].evidence[0].source]).toEqual([0, 'snapshot']);
    const audited = await run('audit');
    expect(audited.records().map(({ rule }) => rule)).toEqual(['proxy-failing', 'proxy-secret']);
    expect(audited.stderr).toContain(`The snapshot was signed by ${dids.root}`);
    expect((await run('search', 'diploma')).records().map(({ did }) => did)).toContain(dids.university);
  });

  it('is read when it was unpacked on its way, and when its cached copy is damaged', async () => {
    const context = await contextOf(reader, { offline: true });
    const file = fileOf(snapshotText(signed));
    const info = await openSnapshot(context, file);
    expect(info.signer?.did).toBe(dids.root);
    const folder = path.join(reader.home, 'cache', 'snapshots', info.id);
    for (const name of readdirSync(folder)) writeFileSync(path.join(folder, name), 'damaged');
    expect(await openSnapshot(context, file)).toEqual(info);
  });

  it('of version 1 stays readable', async () => {
    const context = await contextOf(reader, { offline: true });
    const file = path.join(import.meta.dirname, 'fixtures', 'version-1.trustdesk-snapshot');
    const { id, createdAt, signer } = await openSnapshot(context, file);
    const { attributes, byRule } = await call(context, 'audit.run', { snapshot: id, at: createdAt });
    expect([signer?.trust, attributes, byRule]).toEqual(['snapshot-only', 4, {}]);
  });

  it('gives the same mirror with a second thread as without, and names the same faulty line', async () => {
    const filler = Array.from({ length: 6000 }, (_, item) => ({
      ...{ kind: 'rewrite', did: dids.root, item: String(item), since: 1, lastSeen: 1 },
      value: { detail: 'é'.repeat(200) },
    }));
    const tablesOf = async (fileBytes: number, extra: object[]) => {
      const file = fileOf(rewritten(unsigned, (records) => records.unshift(...extra)).pack());
      await readSnapshot({ file, name: 'x', fileBytes, mirrorFile: `${file}.db` }, () => undefined);
      const mirror = Mirror.open(`${file}.db`);
      const tables = ['record', 'event', 'attribute', 'revision', 'tally', 'change', "search('diploma')"].map((table) =>
        JSON.stringify(mirror.prepare(`SELECT * FROM ${table}`).all()),
      );
      expect(mirror.ledger.ofVersion(mirror.records.get(recordKey('did', dids.root!))!.id)?.did).toBe(dids.root);
      mirror.close();
      return tables;
    };
    const [small, large] = [1000, 100_000_000];
    expect(await tablesOf(large, filler)).toEqual(await tablesOf(small, filler));
    for (const fileBytes of [small, large]) {
      await expect(tablesOf(fileBytes, [...filler, {}, ...filler])).rejects.toMatchObject({
        code: 'SNAPSHOT_ALTERED',
        message: expect.stringContaining('line 6003 '),
      });
    }
  });

  it('opens with a DID document that names one key where a list belongs', async () => {
    const { pack } = rewritten(unsigned, (records) => {
      const { value } = records.find(({ kind, did }) => kind === 'did' && did === dids.root)!;
      value.authentication = value.authentication[0];
    });
    const context = await contextOf(reader, { offline: true });
    expect((await openSnapshot(context, fileOf(pack()))).counts.didDocuments).toBeGreaterThan(0);
  });

  it('never merges into the mirror', async () => {
    const context = await contextOf(new Workspace(), { network: 'pilot', offline: true });
    const { id } = await openSnapshot(context, signed);
    expect((await call(context, 'registry.children', { snapshot: id })).total).toBe(2);
    expect(existsSync(mirrorPath(context))).toBe(false);
  });

  it('says on whose word the signer’s key is believed, and counts a pin only where that is not the file itself', async () => {
    await operator.ok('snapshot', 'export', 'by-student.gz', '--as', 'student');
    const [own, foreign] = [await contextOf(operator, { offline: true }), await contextOf(reader, { offline: true })];
    expect((await openSnapshot(foreign, unsigned)).provenance).toContain('not signed');
    expect((await openSnapshot(foreign, operator.path('by-student.gz'))).signer).toMatchObject({ trust: 'did-key' });
    expect((await openSnapshot(foreign, signed)).signer).toMatchObject({ did: dids.root, trust: 'snapshot-only' });
    await call(own, 'networks.pinRoot', { root: dids.root! });
    expect((await openSnapshot(own, signed)).signer).toMatchObject({ trust: 'own-mirror', pinned: true });

    const forger = new Organisation('forger');
    const kid = `${dids.root}#forged`;
    const forged = rewritten(signed, (records) => {
      const { value } = records.findLast(({ kind, did }) => kind === 'did' && did === dids.root);
      value.verificationMethod.push({ id: kid, publicKeyJwk: forger.p256.publicJwk });
      value.assertionMethod.push(kid);
    });
    const signature = await signManifest(
      { did: dids.root!, kid, alg: 'ES256', sign: forger.sign },
      forged.manifestDigest,
      new Date(),
    );
    expect((await openSnapshot(own, fileOf(forged.pack(signature)))).signer).toMatchObject({
      trust: 'snapshot-only',
      pinned: false,
    });
  });

  it('has the signatures inside it checked again', async () => {
    const { pack } = rewritten(unsigned, (records) => {
      const { value } = records.findLast(({ kind, did }) => kind === 'attribute' && did === dids.ministry);
      const [header, payload, signature] = value.body.split('.');
      const claims = JSON.parse(Buffer.from(payload, 'base64url').toString());
      claims.vc.credentialSubject.accreditedFor[0].types.push('Passport');
      value.body = [header, Buffer.from(JSON.stringify(claims)).toString('base64url'), signature].join('.');
    });
    const file = fileOf(pack());
    const context = await contextOf(reader, { offline: true });
    const findings = await findingsOf(context, { snapshot: (await openSnapshot(context, file)).id });
    expect(findings[0]).toMatchObject({ rule: 'bad-signature', did: dids.ministry });
    expect((await reader.run(['verify', 'diploma.jwt', '--snapshot', file])).status).toBe(1);
  });

  it('is not signed with a key that nobody could look up', async () => {
    await operator.ok('identity', 'create', 'unregistered');
    const { status, stderr } = await operator.run(['snapshot', 'export', 'x.gz', '--as', 'unregistered', '--yes']);
    expect(status).not.toBe(0);
    expect([stderr, existsSync(operator.path('x.gz'))]).toEqual([
      expect.stringMatching(/mirror .* unregistered[^]*\(KEY_UNSUITABLE\)/),
      false,
    ]);
  });
});

describe('a file that is not a sound snapshot', () => {
  const bytes = () => readFileSync(signed);
  const edited = (edit: (text: string) => string) => gzipSync(edit(snapshotText(signed)));
  const withManifest = (change: object) => {
    const head = `${JSON.stringify({ ...JSON.parse(snapshotText(unsigned).split('\n', 1)[0]!), ...change })}\n`;
    return gzipSync(`${head}${JSON.stringify({ manifestDigest: sha256(head) })}\n`);
  };

  it.each<[string, string, () => Uint8Array | string]>([
    ['an empty file', 'SNAPSHOT_UNREADABLE', () => ''],
    ['plain text', 'SNAPSHOT_UNREADABLE', () => 'hello'],
    ['a long line of something else', 'SNAPSHOT_UNREADABLE', () => 'x'.repeat(1_000_000)],
    ['another gzip file', 'SNAPSHOT_UNREADABLE', () => gzipSync('{"a":1}\n')],
    ['half of it', 'SNAPSHOT_CUT_OFF', () => bytes().subarray(0, bytes().length / 2)],
    ['all but its last byte', 'SNAPSHOT_CUT_OFF', () => bytes().subarray(0, -1)],
    ['only its head', 'SNAPSHOT_CUT_OFF', () => withManifest({})],
    ['something added at its end', 'SNAPSHOT_ALTERED', () => Buffer.concat([bytes(), Buffer.from('more')])],
    [
      'an edited record',
      'SNAPSHOT_ALTERED',
      () => edited((text) => text.replace('"issuerType":"TI"', '"issuerType":"TAO"')),
    ],
    ['an edit of the same length', 'SNAPSHOT_ALTERED', () => edited((text) => text.replace('"since":1', '"since":2'))],
    [
      'an edited date',
      'SNAPSHOT_ALTERED',
      () => edited((text) => text.replace(/"createdAt":"\d{4}/, '"createdAt":"2099')),
    ],
    ['a missing record', 'SNAPSHOT_ALTERED', () => edited((text) => text.replace(/\{"kind":"proxy".*\n/, ''))],
    [
      'new digests under the old signature',
      'SNAPSHOT_ALTERED',
      () => rewritten(signed, (_, manifest) => (manifest.createdAt = '2020-01-01T00:00:00Z')).pack(),
    ],
    ['false counts', 'SNAPSHOT_ALTERED', () => rewritten(unsigned, (_, manifest) => manifest.counts.issuers++).pack()],
    ['a later version', 'SNAPSHOT_TOO_NEW', () => withManifest({ version: 4 })],
    ['a promise of gigabytes', 'SNAPSHOT_TOO_LARGE', () => withManifest({ bytes: 5e9 })],
    ['a bomb', 'SNAPSHOT_TOO_LARGE', () => gzipSync(Buffer.alloc(20_000_000))],
  ])('refuses %s with %s', async (_name, code, content) => {
    const context = await contextOf(reader, { offline: true });
    await expect(openSnapshot(context, fileOf(content()))).rejects.toMatchObject({ code, kind: 'input' });
    expect(
      readdirSync(path.join(reader.home, 'cache', 'snapshots')).filter((name) => name.endsWith('.partial')),
    ).toEqual([]);
  });

  it('exits 2 for a file past the size limit, and for one that is missing', async () => {
    const huge = fileOf('');
    truncateSync(huge, SNAPSHOT_LIMITS.fileBytes + 1);
    for (const [file, code] of [
      [huge, 'SNAPSHOT_TOO_LARGE'],
      ['nowhere.gz', 'FILE_UNREADABLE'],
    ] as const) {
      const { status, records } = await reader.run(['audit', '--snapshot', file, '--json']);
      expect([status, records()[0].error.code]).toEqual([2, code]);
    }
  });

  /** In this thread, which is far quicker than a worker for each. Gives nothing if it is refused with a cause. */
  async function tryRead(content: Uint8Array) {
    const file = fileOf(content);
    const input = { file, name: 'x', fileBytes: statSync(file).size, mirrorFile: `${file}.db` };
    return readSnapshot(input, () => undefined).then(
      ({ manifest }) => ({ manifest, mirrorFile: input.mirrorFile }),
      (error: unknown) => void expect(error instanceof TrustdeskError && error.code).toMatch(/^SNAPSHOT_/),
    );
  }

  it('is refused, or means the same, whichever bit is flipped and wherever it is cut', async () => {
    const original = bytes();
    const { manifest } = (await tryRead(original))!;
    await fc.assert(
      fc.asyncProperty(fc.nat(original.length - 1), fc.nat(7), fc.boolean(), async (place, bit, isCut) => {
        const changed = Buffer.from(original);
        changed[place]! ^= 1 << bit;
        const read = await tryRead(isCut ? original.subarray(0, place) : changed);
        expect(read?.manifest).toEqual(isCut ? undefined : read && manifest);
      }),
    );
  });

  it('is refused, or can be audited without a crash, whatever is put in a record', async () => {
    const junk = fc.oneof(
      fc.jsonValue({ maxDepth: 2 }),
      fc.constantFrom('', 'did:ebsi:z', '__proto__', -1, 9e15, [null], [[]]),
    );
    await fc.assert(
      fc.asyncProperty(
        fc.nat(),
        fc.array(fc.nat(), { minLength: 1, maxLength: 5 }),
        junk,
        async (line, steps, value) => {
          const { pack } = rewritten(unsigned, (records) => {
            let [holder, name] = [records as any, String(line % records.length)];
            for (const step of steps) {
              const names = typeof holder[name] === 'object' ? Object.keys(holder[name] ?? {}) : [];
              if (names.length > 0)
                [holder, name] = [
                  holder[name],
                  names.includes('value') && step % 3 ? 'value' : names[step % names.length]!,
                ];
            }
            holder[name] = value;
          });
          const read = await tryRead(pack());
          if (!read) return;
          const { mirrorFile, manifest } = read;
          const network = { versions: CURRENT_VERSIONS, ...manifest.network, pinnedRoots: [] };
          const share = { mirrorFile, resultsFile: ':memory:', network, moment: 9e15, now: Date.now(), isPast: false };
          const mirror = Mirror.open(mirrorFile);
          const order = Uint32Array.from(mirror.records.auditOrder(share.moment));
          await auditShare({ ...share, order, source: 'snapshot', counters: Int32Array.of(0, 1) }, () => undefined);
          expect(mirror.changes.page({ limit: 100 }).total).toBeGreaterThanOrEqual(0);
          mirror.close();
        },
      ),
    );
  });
});
