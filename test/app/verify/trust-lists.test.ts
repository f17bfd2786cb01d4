import { generateKeyPairSync } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { CompactEncrypt } from 'jose';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { WORKERS_FROM_TOKENS } from '@app/verify/batch/verify-chunks';
import { openVerifier } from '@app/verify/open-verifier';
import { fetchList, refreshList } from '@app/verify/trust-lists/fetch-lists';
import { listReader } from '@app/verify/trust-lists/obtain';
import { storedLists } from '@app/verify/trust-lists/store';
import { readWalletRequest } from '@app/verify/wallet-request';
import { unwatchedTask, type Context } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { readDecryptionKeys } from '@keys/import/decryption-keys';
import type { TrustPolicy } from '@shared/policy';
import { readCertificate } from '@trust/certificates/certificate';
import { signJws } from '@trust/jws/sign';
import { readList } from '@trust/trusted-lists/read-list';
import { CONTEXT_V1 } from '@trust/vocabulary';
import { call } from '@wiring/dispatch';
import { certify, type Certified } from '../../support/certificates';
import { contextOf } from '../../support/context';
import { mdoc, REQUEST } from '../../support/mdoc';
import { OutsideServer } from '../../support/outside-server';
import { samplesAreAbsent, samplesFolder } from '../../support/samples';
import { signerFor } from '../../support/signers';
import { lote, xmlList } from '../../support/trusted-lists';
import { Workspace } from '../../support/workspace';

const now = new Date('2030-06-01T12:00:00Z');
const [commission, successor, finland, stranger] = (await Promise.all(
  ['Commission', 'Successor', 'Finland', 'Commission'].map((name) => certify(`CN=${name}`)),
)) as [Certified, Certified, Certified, Certified];
const root = await certify('CN=Root', { authority: true });
const signer = await certify('CN=Signer', { by: root });
const [pid, diploma] = [await mdoc([signer]), await mdoc([signer], { docType: 'org.example.diploma' })];
const pinOf = ({ base64 }: Certified) => readCertificate(base64)!.fingerprint;
const [UNVOUCHED, REFUSED, STALE] = [
  'undetermined CERTIFICATE_UNTRUSTED',
  'invalid CERTIFICATE_UNTRUSTED',
  'undetermined TRUST_LIST_UNAVAILABLE',
];

let workspace: Workspace;
let context: Context;
beforeEach(
  async () => void (context = await contextOf((workspace = new Workspace()), { now: () => now, offline: true })),
);

const file = async (content: string | Uint8Array | Promise<string>) =>
  fileExchange(context).offer('list', await content);
const add = async (list: Parameters<typeof file>[0], pins: Certified[] = [], more = {}) =>
  (await call(context, 'trust-lists.add', { source: await file(list), signers: pins.map(pinOf), ...more }))[0]!;
const check = async (list: Parameters<typeof file>[0], more = {}) =>
  call(context, 'trust-lists.check', { file: await file(list), ...more });
const refusal = (code: string) => ({ code: `TRUST_LIST_${code}` });

async function judge(token: string, day?: string) {
  const verifier = await openVerifier(context, { offline: true });
  const { verdict, code } = await verifier.verify(token, { ...REQUEST, now, at: day ? new Date(day) : undefined });
  return code ? `${verdict} ${code}` : verdict;
}

const listOfLists = (by: Certified, { next = [by], national = [finland], ...choices }: any = {}) =>
  xmlList(by, {
    ...choices,
    pointers: [
      { territory: 'EU', signers: next },
      { territory: 'FI', signers: national },
    ],
  });
const national = (choices: Parameters<typeof xmlList>[1] = {}) =>
  xmlList(finland, { services: [{ anchor: root }], ...choices });

describe('a list of trusted entities', () => {
  it('vouches for its own kind alone, from when it is added until it is removed', async () => {
    const kept = await openVerifier(context, { offline: true, reuseMs: 600_000 });
    const verdict = async () => (await kept.verify(pid, { ...REQUEST, now })).verdict;
    expect([await verdict(), existsSync(`${workspace.home}/trusted-lists.db`)]).toEqual(['undetermined', false]);
    const { name } = await add(lote(commission, [root]), [commission]);
    expect([name, await verdict(), await judge(diploma)]).toEqual(['EU-EUPIDProvidersList', 'valid', UNVOUCHED]);
    expect(await judge(await mdoc([await certify('CN=Signer')]))).toBe(REFUSED);
    await call(await contextOf(workspace, { offline: true }), 'trust-lists.remove', { name });
    expect(await verdict()).toBe('undetermined');
  });

  it.each([
    ['a status-list signer', { service: 'PID/Revocation' }],
    ['a PID provider in a list of another type', { type: 'EUPubEAAProvidersList' }],
    ['a public body', { type: 'EUPubEAAProvidersList', service: 'PubEAA/Issuance', status: 'notified' }],
  ])('lets %s issue no PID', async (_who, choices) => {
    await add(lote(commission, [root], choices), [commission]);
    expect(await judge(pid)).toBe(UNVOUCHED);
  });

  it('follows the status of a public body, and may list the signer itself', async () => {
    const choices = { type: 'EUPubEAAProvidersList', service: 'PubEAA/Issuance' };
    await add(lote(commission, [signer], { ...choices, status: 'notified' }), [commission]);
    expect(await judge(diploma)).toBe('valid');
    await add(lote(commission, [signer], { ...choices, status: 'withdrawn', sequence: 2 }));
    expect(await judge(diploma)).toBe(REFUSED);
  });

  it('neither vouches nor refuses once it is out of date', async () => {
    await add(lote(commission, [root], { nextUpdate: '2030-01-01T00:00:00Z' }), [commission]);
    expect([await judge(pid), await judge(await mdoc([stranger])), await judge(pid, '2029-01-01')]).toEqual([
      STALE,
      STALE,
      'valid',
    ]);
  });

  it('is stored only from a pinned signer, whatever certificate it brings', async () => {
    await expect(add(lote(commission, [root]))).rejects.toMatchObject(refusal('UNTRUSTED'));
    await expect(add(lote(stranger, [root]), [commission])).rejects.toMatchObject(refusal('UNTRUSTED'));
    await expect(
      add(lote(stranger, [root], { header: { x5c: [commission.base64] } }), [commission]),
    ).rejects.toMatchObject(refusal('UNTRUSTED'));
    await add(lote(commission, []), [commission]);
    await expect(add(lote(stranger, [root], { sequence: 2 }))).rejects.toMatchObject(refusal('UNTRUSTED'));
    await expect(add(lote(commission, [root], { type: 'EUPubEAAProvidersList' }))).rejects.toMatchObject(
      refusal('UNTRUSTED'),
    );
    expect(await judge(pid)).toBe(UNVOUCHED);
  });

  it('needs the pinned certificate itself if it brings none', async () => {
    const bare = (sequence: number) => lote(commission, [root], { sequence, header: { x5c: undefined } });
    expect(await check(bare(1))).toMatchObject({ signature: 'unknown', verdict: 'undetermined' });
    await add(bare(1), [], { signers: [await file(commission.pem)] });
    expect((await add(bare(2))).outcome).toBe('updated');
  });

  it('refuses an older issue, under any name, and keeps the newer', async () => {
    const [older, newer] = [await lote(commission, [root]), await lote(commission, [successor], { sequence: 2 })];
    await add(newer, [commission], { name: 'pid' });
    expect((await add(newer)).outcome).toBe('unchanged');
    await expect(add(older)).rejects.toMatchObject(refusal('ROLLBACK'));
    await expect(add(older, [commission], { name: 'other' })).rejects.toMatchObject(refusal('EXISTS'));
    await expect(add(lote(commission, [root], { operator: 'Renamed' }), [commission])).rejects.toMatchObject(
      refusal('ROLLBACK'),
    );
    await expect(add(lote(commission, [root], { sequence: 2 }))).rejects.toMatchObject(refusal('ROLLBACK'));
    await expect(
      call(context, 'trust-lists.update', { name: 'pid', file: await file(national()) }),
    ).rejects.toMatchObject(refusal('EXISTS'));
    expect(await check(older)).toMatchObject({ signerTrusted: true, superseded: true, verdict: 'undetermined' });
    expect(await judge(pid)).toBe(REFUSED);
  });

  it('leaves the verdict open when the stored lists cannot be read', async () => {
    await call(context, 'policies.list', {});
    writeFileSync(`${workspace.home}/trusted-lists.db`, 'damaged '.repeat(100));
    expect(await judge(pid)).toBe(STALE);
  });
});

describe('a national list', () => {
  beforeEach(() => add(listOfLists(commission), [commission]));

  it('is signed by whom the list of lists names for its territory', async () => {
    for (const list of [xmlList(stranger), xmlList(commission), national({ territory: 'SE' })])
      await expect(add(list)).rejects.toMatchObject(refusal('UNTRUSTED'));
    expect(await add(national())).toMatchObject({ name: 'EU/FI', list: { anchors: { qeaa: 1 }, parent: 'EU' } });
    expect([await judge(diploma), await judge(pid)]).toEqual(['valid', UNVOUCHED]);
    expect(await call(context, 'trust-lists.remove', { name: 'eu' })).toEqual(['EU', 'EU/FI']);
    expect(await judge(diploma)).toBe(UNVOUCHED);
  });

  it('gives the status at the judged moment', async () => {
    const history: [string, string][] = [
      ['withdrawn', '2029-01-01'],
      ['granted', '2027-01-01'],
    ];
    await add(national({ services: [{ anchor: root, history }] }));
    const days = ['2026-12-31', '2027-01-01', '2028-12-31', '2029-01-01', undefined];
    expect(await Promise.all(days.map((day) => judge(diploma, day)))).toEqual([
      REFUSED,
      'valid',
      'valid',
      REFUSED,
      REFUSED,
    ]);
  });

  it('makes no issuer of one who has a qualified certificate', async () => {
    await add(national({ services: [{ anchor: root, type: 'CA/QC' }] }));
    expect(await judge(diploma)).toBe(UNVOUCHED);
  });

  it('vouches for a did:elsi by its qualified certificate only under a policy that asks for one', async () => {
    await add(national({ services: [{ anchor: root, type: 'CA/QC' }] }));
    const [did, own] = ['did:elsi:VATFI-1', await certify('CN=Example Oy, 2.5.4.97=VATFI-1', { by: root })];
    const vc = {
      '@context': [CONTEXT_V1],
      type: ['VerifiableCredential'],
      issuer: did,
      credentialSubject: { name: 'Åsa' },
    };
    const token = await signJws(signerFor(did, own.key), { iss: did, vc }, { x5c: [own.base64] });
    const rules = [{ types: ['*'], require: [{ kind: 'eidas-certificate' as const }] }];
    const verifier = await openVerifier(context, { offline: true });
    const under = async (policy?: TrustPolicy) => (await verifier.verify(token, { now, policy })).verdict;
    const eidas: TrustPolicy = { version: 1, name: 'eidas', rules };
    expect([await under({ ...eidas, trustedLists: true }), await under(eidas), await under()]).toEqual([
      'valid',
      'undetermined',
      'undetermined',
    ]);
  });

  it('stops vouching when it is closed, or its list of lists goes out of date or drops its signer', async () => {
    await add(national({ nextUpdate: null }));
    expect(await judge(diploma)).toBe(STALE);
    await add(national({ sequence: 2 }));
    await add(listOfLists(commission, { sequence: 2, nextUpdate: '2030-01-01T00:00:00Z' }));
    expect(await judge(diploma)).toBe(STALE);
    await add(listOfLists(commission, { sequence: 3, national: [successor] }));
    expect(await judge(diploma)).toBe(UNVOUCHED);
    await expect(add(national({ sequence: 2 }))).rejects.toMatchObject(refusal('UNTRUSTED'));
    expect((await call(context, 'trust-lists.list', {})).map(({ disowned }) => disowned)).toEqual([false, true]);
  });

  it('gives the same result as people save it', async () => {
    const text = `<?xml version="1.0" encoding="UTF-8"?>\n${national()}\n`;
    for (const saved of [`\uFEFF${text}`, text.replaceAll('\n', '\r\n'), Buffer.from(`\uFEFF${text}`, 'utf16le')])
      expect((await check(saved)).verdict).toBe('valid');
  });

  it('is refused with a DOCTYPE, cut off, or with its signed part wrapped in another list', async () => {
    const text = national();
    for (const broken of [`<!DOCTYPE a [<!ENTITY b "c">]>${text}`, text.slice(0, -200), '<html></html>', 'hello', ''])
      await expect(check(broken)).rejects.toMatchObject(refusal('MALFORMED'));
    const signature = /<Signature[^]*<\/Signature>/.exec(text)![0];
    const forged = national({ sequence: 9 }).replace(
      /<Signature[^]*<\/Signature>/,
      text.replace(signature, '') + signature,
    );
    for (const wrapped of [forged, forged.replace('Id="list"', 'Id="other"').replace('Id="properties"', '')])
      expect(await check(wrapped)).toMatchObject({ signature: 'fail', signerTrusted: false, verdict: 'invalid' });
  });

  it('never passes with other content than was signed', async () => {
    const text = national();
    const signed = await readList(text);
    await fc.assert(
      fc.asyncProperty(fc.nat(text.length - 1), fc.constantFrom('', 'A', '0', '<', ' ', '<!---->'), async (at, put) => {
        const changed = await readList(text.slice(0, at) + put + text.slice(at + 1)).catch((error) => error);
        if (changed instanceof Error) expect(changed).toMatchObject(refusal('MALFORMED'));
        else if (changed.signature === 'pass')
          expect([changed.header, changed.services]).toEqual([signed.header, signed.services]);
      }),
    );
  });
});

describe('fetching', () => {
  const server = new OutsideServer();
  beforeAll(() => server.start());
  beforeEach(() => server.reset());
  afterAll(() => server.stop());

  const [url, journal, pivot] = [
    'https://eu.test/lotl.xml',
    'https://journal.test/2026',
    'https://eu.test/pivot-2.xml',
  ];
  const reader = () => listReader(context, unwatchedTask(), server.wiring);
  const serve = (address: string, body: string) => server.routes.set(address.replace('https://', ''), { body });
  const fetchFirst = (more = {}) =>
    fetchList(context, reader(), { url, pins: [{ fingerprint: pinOf(commission) }], pivots: [], ...more });
  const refresh = async () =>
    (await refreshList(context, reader(), storedLists(context)[0]!)).map(
      (update) => `${update.name} ${update.outcome === 'failed' ? update.error.code : update.outcome}`,
    );
  const handOver = (by = commission, notices = [pivot, journal]) => {
    serve(pivot, listOfLists(by, { sequence: 2, next: [successor], notices }));
    serve(url, listOfLists(successor, { sequence: 3, notices: [pivot, 'https://elsewhere.test/pivot.xml', journal] }));
  };

  it('follows a change of signer through its pivot, and then refuses the former signer', async () => {
    serve(url, listOfLists(commission, { notices: [journal] }));
    serve('fi.test/tl.xml', national());
    await fetchFirst();
    expect([await refresh(), await judge(diploma)]).toEqual([['EU unchanged', 'EU/FI added'], 'valid']);
    handOver(stranger);
    expect(await refresh()).toEqual(['EU TRUST_LIST_UNTRUSTED', 'EU/FI unchanged']);
    handOver();
    expect(await refresh()).toEqual(['EU updated', 'EU/FI unchanged']);
    serve(url, listOfLists(commission, { sequence: 4 }));
    expect((await refresh())[0]).toBe('EU TRUST_LIST_UNTRUSTED');
    expect(server.resolved).not.toContain('elsewhere.test');
  });

  it('takes, at first, only pivots that came after the notice with the pins', async () => {
    handOver(commission, [pivot, 'https://journal.test/2019']);
    await expect(fetchFirst({ journal })).rejects.toMatchObject(refusal('UNTRUSTED'));
    handOver();
    await expect(fetchFirst()).rejects.toMatchObject(refusal('UNTRUSTED'));
    expect(await fetchFirst({ journal })).toMatchObject({ outcome: 'added', list: { pins: [pinOf(successor)] } });
  });

  it('takes pivots from files, but none from before the stored issue', async () => {
    const pivots = [await file(listOfLists(commission, { sequence: 2, next: [successor] }))];
    const latest = listOfLists(successor, { sequence: 9 });
    expect(await check(latest, { signers: [pinOf(commission)], pivots })).toMatchObject({ verdict: 'valid' });
    await add(listOfLists(commission, { sequence: 5 }), [commission]);
    await expect(add(latest, [], { pivots })).rejects.toMatchObject(refusal('UNTRUSTED'));
  });

  it('keeps a national list when its host fails, serves another, or is not public', async () => {
    await add(listOfLists(commission, { national: [finland] }), [commission]);
    await add(national());
    expect(await refresh()).toEqual(['EU no-address', 'EU/FI HOST_UNAVAILABLE']);
    serve('fi.test/tl.xml', listOfLists(commission));
    expect((await refresh())[1]).toBe('EU/FI TRUST_LIST_MALFORMED');
    server.addresses.set('fi.test', ['10.0.0.1']);
    expect([(await refresh())[1], await judge(diploma)]).toEqual(['EU/FI HOST_REFUSED', 'valid']);
  });
});

it.skipIf(samplesAreAbsent)("takes Finland's real list under pivot 341, and no longer under list 388", async () => {
  const sample = (name: string) => readFileSync(`${samplesFolder}eudi/${name}`);
  const [finnish, at] = [sample('tl-finland-49.xml'), '2024-11-20T00:00:00Z'];
  expect(await check(finnish, { at })).toMatchObject({
    signature: 'pass',
    signerTrusted: false,
    verdict: 'undetermined',
  });
  await add(sample('eu-lotl-pivot-341.xml'), [], {
    signers: ['e0a620fbb6747362bb933ac44169d676a553444716cf5f31605f12a22b8396b1'],
  });
  expect(await check(finnish, { at })).toMatchObject({
    signerTrusted: true,
    verdict: 'valid',
    anchors: { 'qualified-certificate': 6 },
  });
  expect(await add(sample('eu-lotl-388.xml'))).toMatchObject({
    outcome: 'updated',
    list: { sequence: 388, pointers: 31 },
  });
  expect(await check(finnish, { at })).toMatchObject({ signature: 'pass', signerTrusted: false, verdict: 'invalid' });
});

describe("the verifier's own request", () => {
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const jwk = privateKey.export({ format: 'jwk' });
  const pem = privateKey.export({ format: 'pem', type: 'pkcs8' }) as string;

  it('takes a key in the forms in which verifiers keep one, and quotes none in an error', () => {
    const sec1 = privateKey.export({ format: 'pem', type: 'sec1' }) as string;
    const forms = [
      JSON.stringify(jwk),
      JSON.stringify({ keys: [jwk] }),
      pem,
      sec1,
      JSON.stringify(pem),
      Buffer.from(jwk.d!, 'base64url').toString('hex'),
    ];
    for (const form of forms)
      expect(readDecryptionKeys(form, 'key').map((key) => key.export({ format: 'jwk' }))).toEqual([jwk]);
    const locked = privateKey.export({
      format: 'pem',
      type: 'pkcs8',
      cipher: 'aes-256-cbc',
      passphrase: 'secret',
    }) as string;
    for (const form of [
      JSON.stringify({ ...jwk, d: undefined }),
      JSON.stringify({ ...jwk, x: 5 }),
      locked,
      pem.slice(0, 90),
    ])
      expect(() => readDecryptionKeys(form, 'key')).toThrow(
        expect.objectContaining({
          code: 'INVALID_INPUT',
          message: expect.stringMatching(
            /^key holds (no private key|a key that is damaged, or locked with a password)\.$/,
          ),
        }),
      );
  });

  it('mends harmless slips, and refuses what would look like a forged proof', async () => {
    expect(
      readWalletRequest({ origin: 'origin:https://Shop.example/', sessionTranscript: 'D8 18 44 83F6F6F6' }),
    ).toEqual({
      origin: 'https://shop.example',
      sessionTranscript: '83f6f6f6',
    });
    for (const stated of [
      { origin: 'shop.example' },
      { keyThumbprint: 'abc' },
      { sessionTranscript: 'a0' },
      { responseUri: 'response' },
      { ...REQUEST, origin: 'https://a.test' },
    ])
      expect(() => readWalletRequest(stated)).toThrow(expect.objectContaining({ code: 'INVALID_INPUT' }));
  });

  it('serves the command line, in workers too', async () => {
    const response = await new CompactEncrypt(Buffer.from(JSON.stringify({ vp_token: { pid: [pid] } })))
      .setProtectedHeader({ alg: 'ECDH-ES', enc: 'A128GCM' })
      .encrypt(publicKey);
    const files = {
      'list.jws': await lote(commission, [root]),
      'key.pem': pem,
      'root.pem': root.pem,
      'one.txt': diploma,
      'many.txt': `${response}\n${pid}\n`.repeat(WORKERS_FROM_TOKENS),
    };
    for (const [name, content] of Object.entries(files)) writeFileSync(workspace.path(name), content);
    const request = [
      '--audience',
      REQUEST.audience,
      '--nonce',
      REQUEST.nonce,
      '--response-uri',
      REQUEST.responseUri,
      '--offline',
      '--at',
      '2030-01-01',
    ];

    const unpinned = await workspace.run(['trust-list', 'check', 'list.jws', '--json']);
    expect([unpinned.status, unpinned.records()]).toMatchObject([3, [{ signature: 'pass', signerTrusted: false }]]);
    await workspace.ok(
      'trust-list',
      'add',
      'list.jws',
      '--signer',
      pinOf(commission)
        .toUpperCase()
        .replace(/..(?!$)/g, '$&:'),
    );
    const reports = await workspace.ok('verify', 'many.txt', '--decrypt-key', 'key.pem', '--decode', ...request);
    expect(reports.map(({ verdict }) => verdict)).toEqual(Array(2 * WORKERS_FROM_TOKENS).fill('valid'));
    expect(JSON.stringify(reports)).not.toContain(jwk.d);
    expect(await workspace.ok('verify', 'one.txt', '--trust-anchor', 'root.pem', ...request)).toMatchObject([
      { verdict: 'valid' },
    ]);
    expect((await workspace.run(['trust-list', 'update'])).status).toBe(2);
  });
});
