import { randomUUID } from 'node:crypto';
import { MaxUint256 } from 'ethers';
import { beforeAll, describe, expect, it } from 'vitest';
import { referencesOf } from '@ebsi/references';
import { PLAIN_BASE_DOCUMENT } from '@sandbox/contracts/did/record';
import type { DerivedKey } from '@sandbox/derived-key';
import { CURRENT_VERSIONS, OLDER_VERSIONS } from '@shared/network';
import { createOnboarding } from '@trust/create/accreditation';
import { pointOf } from '@trust/keys/jwk';
import { isoOf } from '@trust/time';
import { inDays, Organisation, startSandbox, type TestSandbox } from '../support/sandbox';
import { clientOf, hex, now, walletOf, type Client } from './client';

const period = () => ({ notBefore: now() - 100, notAfter: now() + 1000 });
const stranger = () => new Organisation(randomUUID());

function keyFields({ curve, thumbprint, publicJwk }: DerivedKey) {
  const isSecp256k1 = curve === 'secp256k1';
  return {
    vMethodId: thumbprint,
    isSecp256k1,
    publicKey: hex(isSecp256k1 ? pointOf(publicJwk) : JSON.stringify(publicJwk)),
  };
}

describe.each([
  ['v5', CURRENT_VERSIONS],
  ['v4', OLDER_VERSIONS],
])('DID Registry %s', (version, versions) => {
  const strict = version === 'v5';
  let sandbox: TestSandbox;
  let client: Client;

  beforeAll(async () => {
    sandbox = await startSandbox(undefined, { versions });
    client = clientOf(sandbox);
  });

  const resolve = (did: string, at?: number) =>
    client.read('didRegistry', `/identifiers/${did}${at ? `?valid-at=${isoOf(at)}` : ''}`);
  const keyIds = async (did: string, at?: number) =>
    (await resolve(did, at)).verificationMethod.map(({ id }: any) => id.split('#')[1]);

  async function owner(organisation?: Organisation) {
    const own = organisation ?? (await sandbox.register());
    const { write } = await client.as(own, 'didRegistry', 'didr_write');
    return { own, did: own.did, write: (method: string, params: object) => write(method, { did: own.did, ...params }) };
  }

  async function controls(did: string, holder: Organisation) {
    const request = { jsonrpc: '2.0', id: 1, method: 'checkController', params: [walletOf(holder).address] };
    const { body } = await client.post(`${sandbox.url('didRegistry')}/identifiers/${did}/actions`, request);
    return body.result ?? body.error.message;
  }

  it('inserts a DID whose key authenticates and controls, but does not assert', async () => {
    const { write } = await owner();
    const { did, secp256k1, p256 } = stranger();
    const insert = { did, baseDocument: PLAIN_BASE_DOCUMENT, ...keyFields(secp256k1), ...period() };
    expect(await write('insertDidDocument', { ...insert, ...keyFields(p256) })).toContain('params.0.isSecp256k1');
    expect(await write('insertDidDocument', { ...insert, publicKey: '0x0102' })).toContain('secp256k1 uncompressed');
    expect(await write('insertDidDocument', { ...insert, notAfter: 5 })).toBe('invalid dates');
    expect(await write('insertDidDocument', { ...insert, notAfter: MaxUint256.toString() })).toBe('ok');
    expect(await write('insertDidDocument', insert)).toBe('did already exists');
    const id = `${did}#${secp256k1.thumbprint}`;
    expect(await resolve(did)).toEqual({
      ...JSON.parse(PLAIN_BASE_DOCUMENT),
      id: did,
      controller: [did],
      verificationMethod: [{ id, type: 'JsonWebKey2020', controller: did, publicKeyJwk: secp256k1.publicJwk }],
      authentication: [id],
      capabilityInvocation: [id],
    });
  });

  it('lets an invitation insert its own DID and do nothing else', async () => {
    const invited = stranger();
    const { organisation, attributeId } = sandbox.supportOffice;
    const draft = {
      references: referencesOf(sandbox),
      subject: invited.did,
      issuerAttributeId: attributeId,
      issuedAt: new Date(),
      expiresAt: inDays(1),
    };
    const { write } = await client.as(invited, 'didRegistry', 'didr_invite', {
      credentials: [await createOnboarding(organisation, draft)],
    });
    const insert = { baseDocument: PLAIN_BASE_DOCUMENT, ...keyFields(invited.secp256k1), ...period() };
    expect(await write('insertDidDocument', { ...insert, did: stranger().did })).toContain("sub doesn't match");
    expect(await write('addController', {})).toBe(
      "'addController' requires an access token with the scope 'didr_write'",
    );
  });

  it('replaces the base document for a controller or a holder of the policy', async () => {
    const [{ did, write }, other, office] = [
      await owner(),
      await owner(),
      await owner(sandbox.supportOffice.organisation),
    ];
    const base = (more: object) => ({
      did,
      baseDocument: JSON.stringify({ ...JSON.parse(PLAIN_BASE_DOCUMENT), ...more }),
    });
    expect(await write('updateBaseDocument', base({ id: did }))).toContain("attribute 'id' is not allowed");
    expect(await write('updateBaseDocument', base({ '@context': 'x' }))).toContain("'@context'");
    expect(await write('updateBaseDocument', { ...base({}), did: stranger().did })).toBe("did doesn't exist");
    expect(await other.write('updateBaseDocument', base({}))).toBe(
      'not controller and not authorized for policy DID:updateBaseDocument',
    );
    expect(await office.write('updateBaseDocument', base({ alsoKnownAs: ['urn:a'] }))).toBe('ok');
    expect((await resolve(did)).alsoKnownAs).toEqual(['urn:a']);
  });

  it.runIf(strict)('adds and removes services', async () => {
    const { did, write } = await owner();
    const service = { id: 'home', type: 'LinkedDomains', serviceEndpoint: 'https://example.net' };
    expect(await write('addService', { service: '{}' })).toContain('params.0.service.id');
    expect(await write('addService', { service: JSON.stringify(service) })).toBe('ok');
    expect((await resolve(did)).service).toEqual([service]);
    expect(await write('revokeService', { serviceId: 'home' })).toBe('ok');
    expect((await resolve(did)).service).toEqual([]);
  });

  it('passes control on one level deep, and lets the last controller go', async () => {
    const [child, parent, grandparent] = [await owner(), await owner(), await owner()];
    expect(await child.write('addController', { controller: stranger().did })).toBe("controller doesn't exist");
    expect(await child.write('addController', { controller: parent.did })).toBe('ok');
    expect(await child.write('addController', { controller: parent.did })).toBe('it is already a controller');
    expect(await parent.write('addController', { controller: grandparent.did })).toBe('ok');
    expect([await controls(child.did, parent.own), await controls(child.did, grandparent.own)]).toEqual([true, false]);
    const { items } = await client.read('didRegistry', `/identifiers?controller=${parent.did}`);
    expect(items.map(({ did }: any) => did)).toEqual([child.did, parent.did]);

    expect(await child.write('revokeController', { controller: grandparent.did })).toBe('controller not found');
    for (const controller of [parent.did, child.did])
      expect(await child.write('revokeController', { controller })).toBe('ok');
    expect(await controls(child.did, child.own)).toBe(false);
    expect(await controls(stranger().did, child.own)).toBe("did doesn't exist");
  });

  it('limits controllers to ten on v5', async () => {
    const [own, another] = [stranger(), await sandbox.register()];
    await sandbox.plant({
      dids: [{ ...own.document, controllers: [own.did, ...Array.from({ length: 9 }, () => stranger().did)] }],
    });
    const outcome = await (await owner(own)).write('addController', { controller: another.did });
    expect(outcome).toBe(strict ? 'max number of controllers' : 'ok');
  });

  it('shows a key only while one of its relationships is valid', async () => {
    const { own, did, write } = await owner();
    const key = keyFields(stranger().p256);
    const relationship = { vMethodId: key.vMethodId, name: 'assertionMethod', notBefore: 1000, notAfter: 2000 };
    expect(await write('addVerificationRelationship', relationship)).toBe("vMethodId doesn't exist");
    expect(
      await write('addVerificationMethod', { ...key, publicKey: hex(JSON.stringify(own.p256.privateJwk)) }),
    ).toContain('private');
    expect(await write('addVerificationMethod', key)).toBe('ok');
    expect(await write('addVerificationMethod', key)).toBe('vMethodId already exists');
    expect(await write('addVerificationMethod', { ...keyFields(own.secp256k1), vMethodId: 'twin' })).toBe(
      strict ? 'public key already in use' : 'ok',
    );
    expect(await write('addVerificationRelationship', { ...relationship, name: 'owner' })).toContain('params.0.name');
    expect(await write('addVerificationRelationship', relationship)).toBe('ok');
    expect(await write('addVerificationRelationship', relationship)).toBe('relationship already exists');
    const shown = async (at: number) => (await keyIds(did, at)).includes(key.vMethodId);
    expect(await Promise.all([999, 1000, 2000, 2001].map(shown))).toEqual([false, true, true, false]);
  });

  it('dates a revocation in the past and an expiry in the future', async () => {
    const { own, did, write } = await owner();
    const at = (notAfter: number) => ({ vMethodId: own.p256.thumbprint, notAfter });
    expect(await write('expireVerificationMethod', at(now() - 50))).toBe('invalid notAfter');
    expect(await write('expireVerificationMethod', at(now() + 50))).toBe('ok');
    expect(await keyIds(did)).toContain(own.p256.thumbprint);
    expect(await write('revokeVerificationMethod', at(now() + 50))).toBe('invalid notAfter');
    expect(await write('revokeVerificationMethod', at(now() - 50))).toBe('ok');
    expect(await write('expireVerificationMethod', at(now() + 50))).toBe('vMethodId already revoked');
    expect(await keyIds(did)).not.toContain(own.p256.thumbprint);
    expect(await keyIds(did, now() - 100)).toContain(own.p256.thumbprint);
  });

  it('locks out, on v5, an owner who expires or rolls the only controlling key', async () => {
    const expiring = await owner();
    expect(
      await expiring.write('expireVerificationMethod', {
        vMethodId: expiring.own.secp256k1.thumbprint,
        notAfter: now() + 999,
      }),
    ).toBe('ok');
    expect(await controls(expiring.did, expiring.own)).toBe(!strict);

    const { own, did, write } = await owner();
    const next = stranger();
    const args = {
      did,
      ...keyFields(next.secp256k1),
      ...period(),
      oldVMethodId: own.secp256k1.thumbprint,
      duration: 500,
    };
    const roll = (fields: object) => write('rollVerificationMethod', strict ? { args: fields } : fields);
    expect(await roll({ ...args, oldVMethodId: 'none' })).toBe("oldVMethodId doesn't exist");
    expect(await roll(args)).toBe('ok');
    expect((await resolve(did)).capabilityInvocation).toHaveLength(2);
    expect((await resolve(did, now() + 600)).capabilityInvocation).toEqual([`${did}#${args.vMethodId}`]);
    expect([await controls(did, own), await controls(did, next)]).toEqual([!strict, !strict]);
  });

  it('answers reads as EBSI does', async () => {
    const { did, p256 } = await sandbox.register();
    const get = (path: string, accept = '*/*') => client.get('didRegistry', path, { accept });
    expect((await get(`/identifiers/${did}`)).headers.get('content-type')).toContain('application/did+ld+json');
    expect((await get(`/identifiers/${did}`, 'application/did+json')).body).not.toHaveProperty('@context');
    expect((await get(`/identifiers/${did}`, 'application/json')).status).toBe(strict ? 406 : 200);
    expect((await get(`/identifiers/${stranger().did}`)).body).toMatchObject({
      status: 404,
      title: 'Identifier Not Found',
    });
    expect((await get('/identifiers/did:web:x')).body.detail).toBe('["did must be a valid DID v1"]');
    expect((await get(`/identifiers/${did}?valid-at=soon`)).status).toBe(400);
    const byKey = `/identifiers?verification-method-id=${p256.thumbprint}`;
    expect((await get(byKey)).status).toBe(400);
    expect((await get(`${byKey}&verification-relationship=authentication`)).body.items).toMatchObject([{ did }]);
  });
});
