import { createDecipheriv, createHash, randomBytes, randomUUID } from 'node:crypto';
import { AbiCoder, sha256, SigningKey } from 'ethers';
import { compactDecrypt, exportJWK, generateKeyPair } from 'jose';
import { beforeAll, describe, expect, it } from 'vitest';
import { signJws } from '@trust/jws/sign';
import { startSandbox, type Organisation, type TestSandbox } from '../support/sandbox';
import { clientOf, hex, now, walletOf, type Client } from './client';

const HELLO = '0x2cf24dba5fb0a30e26e83b2ac5b9e29e1b161e5c1fa7425e73043362938b9824';
const PANIC = '0x4e487b71';
const newHash = () => hex(randomBytes(32));
const json = (value: object) => hex(JSON.stringify(value));
const hashes = (...hashValues: string[]) => ({
  hashAlgorithmIds: hashValues.map(() => 0),
  hashValues,
  versionInfo: json({ note: randomUUID() }),
});

let sandbox: TestSandbox;
let client: Client;

beforeAll(async () => {
  sandbox = await startSandbox();
  client = clientOf(sandbox);
});

async function signIn(organisation: Organisation, encryptionKey: object | undefined) {
  const api = `${sandbox.baseUrl}/authorisation/v2`;
  const { body: uri } = await client.post(`${api}/authentication-requests`, { scope: 'openid did_authn' });
  const sessions = new URL(uri).searchParams.get('client_id')!;
  const idToken = await signJws(organisation.es256k, {
    aud: sessions,
    nonce: 'n-1',
    claims: { encryption_key: encryptionKey },
  });
  return (await client.request(sessions, { method: 'POST', body: new URLSearchParams({ id_token: idToken }) })).body;
}

async function sessionToken(organisation: Organisation): Promise<string> {
  const sealed = Buffer.from((await signIn(organisation, organisation.secp256k1.publicJwk)).ake1_enc_payload, 'hex');
  const shared = new SigningKey(organisation.secp256k1.secret).computeSharedSecret(sealed.subarray(16, 49));
  const key = createHash('sha512').update(shared.slice(4, 68), 'hex').digest().subarray(0, 32);
  const cipher = createDecipheriv('aes-256-cbc', key, sealed.subarray(0, 16));
  return JSON.parse(Buffer.concat([cipher.update(sealed.subarray(81)), cipher.final()]).toString()).access_token;
}

describe.each(['v4', 'v5', 'v3'] as const)('Timestamp %s', (version) => {
  const oldest = version === 'v3';
  let alice: Awaited<ReturnType<typeof party>>;
  let bob: typeof alice;

  async function party(organisation: Organisation) {
    const wallet = walletOf(organisation);
    const token = oldest ? await sessionToken(organisation) : await client.token(organisation, 'timestamp_write');
    return { id: wallet.address.toLowerCase(), ...client.writer('timestamp', wallet, token) };
  }

  beforeAll(async () => {
    Object.assign(sandbox.versions, (await sandbox.port.configure({ versions: { timestamp: version } })).versions);
    [alice, bob] = [await party(await sandbox.register()), await party(await sandbox.register())];
  });

  /** Healing the sandbox also brings its indexer up to date. */
  const read = (path: string) => sandbox.faults().then(() => client.read('timestamp', path));

  async function newRecord(content = hashes(newHash())) {
    expect(await alice.write('timestampRecordHashes', content)).toBe('ok');
    const { result: block } = await client.ledger('eth_blockNumber');
    const recordId = sha256(
      AbiCoder.defaultAbiCoder().encode(['address', 'uint256', 'bytes'], [alice.id, block, content.hashValues[0]]),
    );
    const path = `/records/u${Buffer.from(recordId.slice(2), 'hex').toString('base64url')}`;
    return { recordId, path, first: content.hashValues[0]!, at: { recordId, versionId: 0 } };
  }

  it('ties a hash to the first block that carried it', async () => {
    const path = '/timestamps/uEiCVlcnfkAdRSOsGhgNl3zNYS3W_94KlEMbNSIOkGYM9UA';
    expect((await read(path)).title).toBe('Timestamp Not Found');
    expect(await alice.write('timestampHashes', { ...hashes(HELLO), timestampData: [json({ a: 1 })] })).toBe('ok');
    expect(await bob.write('timestampHashes', hashes(HELLO))).toBe('ok');
    const timestamp = await read(path);
    expect(timestamp).toMatchObject({
      hash: 'mEiAs8k26X7CjDiboOyrFueKeGxYeXB+nQl5zBDNik4uYJA',
      data: '0x7b2261223a317d',
    });
    expect(timestamp.timestampedBy.toLowerCase()).toBe(alice.id);
    expect((await client.ledger('eth_getTransactionReceipt', timestamp.transactionHash)).result.blockNumber).toBe(
      `0x${timestamp.blockNumber.toString(16)}`,
    );
    expect((await read('/timestamps')).total).toBe(version === 'v5' ? undefined : 1);
    expect((await read(`/timestamps?creator=${bob.id}`)).items).toEqual(version === 'v5' ? [] : undefined);
    expect((await read(`/timestamps/${HELLO}`)).status).toBe(400);
  });

  it('checks hashes against their algorithms', async () => {
    const stamp = (fields: object) => alice.write('timestampHashes', fields);
    expect(await stamp(hashes(newHash(), newHash(), newHash(), newHash()))).toBe('hashAlgorithmIds>3');
    expect(await stamp({ ...hashes(HELLO), hashAlgorithmIds: [] })).toContain("don't have the same length");
    expect(await stamp({ ...hashes(HELLO), hashAlgorithmIds: [99] })).toBe("Can't find hash algorithm with ID: 99");
    expect(await stamp({ ...hashes(HELLO), hashAlgorithmIds: [2] })).toContain(
      '(256 bits) is different from the expected length (512 bits)',
    );
    expect(await stamp({ ...hashes(HELLO), hashAlgorithmIds: [4] })).toBe('timestamp with different hashAlgo');
    expect(await alice.write('timestampRecordHashes', { ...hashes(newHash()), versionInfo: undefined })).toMatch(
      oldest ? /^ok$/ : /versionInfo/,
    );
  });

  it('lets a holder of the policy add and revoke algorithms', async () => {
    const office = await party(sandbox.supportOffice.organisation);
    const keccak = {
      outputLength: 256,
      ianaName: 'keccak',
      status: 1,
      [oldest ? 'multihash' : 'multiHash']: 'keccak-256',
    };
    const revoked = { ...keccak, hashAlgorithmId: 7, ianaName: 'retired', status: 2 };
    expect(await alice.write('insertHashAlgorithm', keccak)).toContain('TS:insertHashAlgorithm');
    expect(await office.write('insertHashAlgorithm', keccak)).toBe('ok');
    expect(await office.write('insertHashAlgorithm', keccak)).toBe(oldest ? 'ok' : 'ianaName defined');
    expect(await alice.write('updateHashAlgorithm', revoked)).toContain('TS:updateHashAlgorithm');
    expect(await office.write('updateHashAlgorithm', revoked)).toBe('ok');
    expect(await read('/hash-algorithms/7')).toEqual({
      outputLengthBits: 256,
      ianaName: 'retired',
      oid: '',
      status: 'revoked',
      multihash: 'keccak-256',
    });
    expect(await alice.write('timestampHashes', { ...hashes(newHash()), hashAlgorithmIds: [7] })).toBe(
      'hashAlgo not active',
    );
  });

  it('lets an owner, and nobody else, change a record', async () => {
    const { recordId, path, first, at } = await newRecord();
    const [second, third, added] = [newHash(), newHash(), newHash()];
    const calls: [string, object][] = [
      ['timestampRecordVersionHashes', { recordId, ...hashes(second) }],
      ['timestampVersionHashes', { versionHash: second, ...hashes(third) }],
      ['appendRecordVersionHashes', { ...at, ...hashes(added) }],
      ['insertRecordVersionInfo', { ...at, versionInfo: json({ checked: true }) }],
      ['detachRecordVersionHash', { ...at, hashValue: first }],
      ['insertRecordOwner', { recordId, ownerId: bob.id, notBefore: 1, notAfter: now() + 999 }],
    ];
    for (const [method, params] of calls) {
      expect([method, await bob.write(method, params), await alice.write(method, params)]).toEqual([
        method,
        'sender is not listed as owner',
        'ok',
      ]);
    }
    expect(await bob.write('revokeRecordOwner', { recordId, ownerId: alice.id })).toBe('ok');
    expect(await alice.write('revokeRecordOwner', { recordId, ownerId: bob.id })).toBe('sender is not listed as owner');
    expect(await read(path)).toEqual({
      ownerIds: [bob.id],
      revokedOwnerIds: [alice.id],
      firstVersionTimestamps: [added],
      lastVersionTimestamps: [third],
      totalVersions: 3,
    });
    expect((await read(`${path}/versions/0`)).info[2]).toEqual({ checked: true });
    expect((await read(`${path}/versions/3`)).title).toBe('Version Not Found');
    expect((await read(`/records?owner=${bob.id}`)).items).toMatchObject([{ href: sandbox.url('timestamp') + path }]);
    expect(await bob.write('insertRecordOwner', { recordId, ownerId: alice.id, notBefore: 1, notAfter: 0 })).toBe(
      oldest ? 'ok' : PANIC,
    );
  });

  it('has the limits and quirks of its contract', async () => {
    const content = hashes(newHash());
    const [{ recordId, first, at }, twin] = [await newRecord(content), await newRecord(content)];
    expect((await read(`${twin.path}/versions/0`)).info).toHaveLength(oldest ? 1 : 0);
    expect((await read(`/records?first-version=${first}`)).items).toHaveLength(2);
    expect(await alice.write('timestampVersionHashes', { versionHash: first, ...hashes(newHash()) })).toBe(
      'wrong record count',
    );

    expect(await alice.write('insertRecordOwner', { recordId, ownerId: bob.id, notBefore: 1, notAfter: 0 })).toBe('ok');
    expect(await bob.write('insertRecordVersionInfo', { ...at, versionInfo: json({}) })).toBe(
      oldest ? 'ok' : 'sender is not listed as owner',
    );

    const append = (where = at) =>
      alice.write('appendRecordVersionHashes', { ...where, ...hashes(newHash(), newHash(), newHash()) });
    expect([await append(), await append(), await append()]).toEqual(['ok', 'ok', 'ok']);
    expect(await append()).toBe(oldest ? 'ok' : 'limit of timestamps per version exceeded');
    expect(await alice.write('detachRecordVersionHash', { ...twin.at, hashValue: first })).toBe('ok');
    expect(await append(twin.at)).toBe('record/version unknown');
  });

  it.runIf(oldest)('takes a session token, sealed to the key that was asked for, and no other token', async () => {
    const organisation = await sandbox.register();
    const { publicKey, privateKey } = await generateKeyPair('ECDH-ES');
    const session = await signIn(organisation, await exportJWK(publicKey));
    const opened = JSON.parse(
      Buffer.from((await compactDecrypt(session.ake1_enc_payload, privateKey)).plaintext).toString(),
    );
    expect([opened.nonce, session.ake1_sig_payload.ake1_nonce]).toEqual(['n-1', 'n-1']);
    const status = async (token: string) =>
      (await client.rpc('timestamp', token, 'timestampHashes', { from: alice.id, ...hashes(HELLO) })).status;
    expect([
      await status(opened.access_token),
      await status(await client.token(organisation, 'timestamp_write')),
    ]).toEqual([200, 401]);
    expect(await signIn(organisation, undefined)).toMatchObject({
      title: 'Invalid ID Token',
      detail: 'no encryption_key found in the claims',
    });
  });
});
