import { readFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import { acceptList, type Acceptance } from '@ebsi/nodes/accept-list';
import { primaryKeyOf, publisherKey } from '@ebsi/nodes/signatures';
import { DAY_MS } from '@shared/time';
import { listSigners, listTime, PREPROD_NODES } from '../support/node-list';
import { samplesAreAbsent, samplesFolder } from '../support/samples';

const now = new Date('2026-10-16T12:00:00Z');
const signers = listSigners(now);
const { publisher, first, second, keysFile, listFile } = signers;
const [goodKeys, goodList] = [keysFile(), listFile()];
afterAll(signers.remove);

const accept = (keys = goodKeys, list = goodList, more: Partial<Acceptance> = {}) =>
  acceptList(keys, list, { now, pinnedKey: publisher.publicKey, ...more });
const refusal = (words: string) => ({ code: 'NODE_LIST_REFUSED', message: expect.stringContaining(words) });
const after = (ms: number) => listTime(now.getTime() + ms);

it('accepts a list that GnuPG signed', async () => {
  expect(await accept()).toMatchObject({ version: 4, environments: { preprod: PREPROD_NODES }, keys: { version: 1 } });
});

describe('signatures', () => {
  const stranger = signers.key('stranger');

  it('must come from the pinned key and from enough distinct custodians', async () => {
    await expect(accept(goodKeys, goodList, { pinnedKey: undefined })).rejects.toMatchObject(refusal('0 of the 1'));
    await expect(accept(keysFile({}, undefined, [first]))).rejects.toMatchObject(refusal('0 of the 1'));
    for (const second of [first, stranger, publisher]) {
      await expect(accept(goodKeys, listFile({}, [first, second]))).rejects.toMatchObject(refusal('1 of the 2'));
    }
    await expect(accept(keysFile({}, [first, first]), listFile({}, [first, first]))).rejects.toMatchObject(
      refusal('1 of the 2'),
    );
    await expect(accept(keysFile({ threshold: 1 }))).rejects.toMatchObject(refusal('threshold'));
  });

  it('of unknown signers are skipped, and one bad one fails the file', async () => {
    expect(await accept(goodKeys, listFile({}, [stranger, first, second]))).toMatchObject({ version: 4 });
    const signature = Buffer.concat([goodList.signature, first.sign(Buffer.from('another file'))]);
    await expect(accept(goodKeys, { ...goodList, signature })).rejects.toMatchObject(refusal('is bad'));
  });

  it.each([
    [['--digest-algo', 'SHA384'], true],
    [['--digest-algo', 'SHA512'], true],
    [['--textmode'], false],
    [['--sig-notation', '!unknown@list.example=1'], false],
  ])('made with %s count: %s', async (options, counts) => {
    const signature = Buffer.concat([first.sign(goodList.bytes, ...options), second.sign(goodList.bytes)]);
    expect(await accept(goodKeys, { ...goodList, signature }).then(Boolean, () => false)).toBe(counts);
  });

  it('by a key that is not ECDSA, expires or has another fingerprint do not count', async () => {
    for (const [key, words] of [
      [signers.key('edwards', 'ed25519'), 'ECDSA'],
      [signers.key('ending', 'nistp256', '1y'), 'expires'],
    ] as const) {
      await expect(accept(keysFile({}, [first, key]), listFile({}, [first, key]))).rejects.toMatchObject(
        refusal(words),
      );
    }
    const mislabelled = { ...stranger, fingerprint: second.fingerprint };
    await expect(accept(keysFile({}, [first, mislabelled]))).rejects.toMatchObject(refusal('fingerprint'));
  });

  it('hold for no other bytes', () => {
    const changed = (bytes: Buffer, at: number) =>
      Buffer.from(bytes.map((byte, index) => (index === at % bytes.length ? byte ^ 1 : byte)));
    const property = fc.asyncProperty(fc.nat(), fc.boolean(), async (at, inKeys) => {
      const accepting = inKeys
        ? accept({ ...goodKeys, bytes: changed(goodKeys.bytes, at) })
        : accept(goodKeys, { ...goodList, bytes: changed(goodList.bytes, at) });
      await expect(accepting).rejects.toMatchObject(refusal('is bad'));
    });
    return fc.assert(property, { numRuns: 20 });
  });

  it.each([[Buffer.alloc(0)], [Buffer.from('<html>')], [Buffer.alloc(5000)]])(
    'that are none are refused',
    async (signature) => {
      await expect(accept(goodKeys, { ...goodList, signature })).rejects.toMatchObject({ code: 'NODE_LIST_REFUSED' });
    },
  );
});

const withNode = (changes: object) => ({ environments: { preprod: [{ ...PREPROD_NODES[0], ...changes }] } });

it.each([
  ['a further member', { note: 1 }, 'format'],
  ['version 0', { version: 0 }, 'at version'],
  ['a time with a fraction', { issued: '2026-10-15T12:00:00.000Z' }, 'at issued'],
  ['no environment', { environments: {} }, 'no node'],
  ['an empty environment', { environments: { preprod: PREPROD_NODES, prod: [] } }, 'environments.prod'],
  ['an unknown environment', { environments: { test: PREPROD_NODES } }, 'environments'],
  ['a country in lower case', withNode({ country: 'gr' }), 'country'],
  ['an organisation on two lines', withNode({ organisation: 'First\nOperator' }), 'organisation'],
  ['an organisation with outer space', withNode({ organisation: 'First ' }), 'organisation'],
  ['a URL with a path', withNode({ url: 'https://api-preprod.ebsi.one.example/v1' }), 'url'],
  ["another environment's prefix", withNode({ url: 'https://api.ebsi.one.example' }), 'url'],
  ['a node twice', { environments: { preprod: [PREPROD_NODES[0], PREPROD_NODES[0]] } }, 'twice'],
  ['a date six minutes ahead', { issued: after(360_000) }, 'still to come'],
  ['an end that has come', { expires: after(0) }, 'expired'],
  ['a life of over 90 days', { issued: after(0), expires: after(90 * DAY_MS + 1000) }, '90 days'],
  ['later keys than there are', { keysVersion: 2 }, 'needs version 2'],
])('refuses a list with %s', async (_fault, changes, words) => {
  await expect(accept(goodKeys, listFile(changes))).rejects.toMatchObject(refusal(words));
});

it('accepts a list that is five minutes ahead and lasts just 90 days', async () => {
  const term = { issued: after(300_000), expires: after(300_000 + 90 * DAY_MS) };
  expect(await accept(goodKeys, listFile(term))).toMatchObject({ expires: term.expires });
});

it('never goes back, for either file', async () => {
  const [keys, list] = [keysFile({ version: 2 }), listFile({ version: 5 })];
  const last = await accept(keys, list);
  expect(await accept(keys, list, { last })).toEqual(last);
  expect(await accept(keys, listFile({ version: 6 }), { last })).toMatchObject({ version: 6 });
  await expect(accept(keys, goodList, { last })).rejects.toMatchObject(refusal('tnl.json is version 4'));
  await expect(accept(goodKeys, list, { last })).rejects.toMatchObject(refusal('trusted-keys.json is version 1'));
  await expect(accept(keys, listFile({ version: 5, keysVersion: 2 }), { last })).rejects.toMatchObject(
    refusal('has changed'),
  );
});

describe.skipIf(samplesAreAbsent)('the recorded files', () => {
  const recorded = (name: string) => readFileSync(path.join(samplesFolder, '../recorded/node-list', name), 'utf8');

  it('hold the key that is built in, and custodians whose keys are read', async () => {
    expect((await publisherKey()).getFingerprint()).toBe('accc82e5fc8902f114929481747cb65cfb7574f9');
    expect((await primaryKeyOf(recorded('keylist-key.asc'))).write()).toEqual((await publisherKey()).write());
    for (const { fingerprint, publicKey } of JSON.parse(recorded('trusted-keys.json')).keys) {
      expect((await primaryKeyOf(publicKey)).getFingerprint()).toBe(fingerprint.toLowerCase());
    }
  });

  it('pass every other rule once they are signed anew, until the list expires', async () => {
    const list = signers.signed('tnl.json', JSON.parse(recorded('tnl.json')), [first, second]);
    const { environments } = await accept(goodKeys, list);
    expect(Object.values(environments).map((nodes) => nodes.length)).toEqual([23, 12, 10]);
    await expect(accept(goodKeys, list, { now: new Date('2027-01-04T13:33:18Z') })).rejects.toMatchObject(
      refusal('expired'),
    );
  });
});
