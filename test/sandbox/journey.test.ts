import { randomUUID } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { referencesOf } from '@ebsi/references';
import { PLAIN_BASE_DOCUMENT } from '@sandbox/contracts/did/record';
import { CURRENT_VERSIONS, OLDER_VERSIONS } from '@shared/network';
import { createAccreditation, createOnboarding } from '@trust/create/accreditation';
import { pointOf } from '@trust/keys/jwk';
import { DIPLOMA, inDays, Organisation, startSandbox } from '../support/sandbox';
import { clientOf, hex, now, walletOf } from './client';

describe.each([
  ['current', CURRENT_VERSIONS],
  ['older', OLDER_VERSIONS],
])('the %s generation', (_name, versions) => {
  it('takes an organisation from onboarding to revocation', async () => {
    const sandbox = await startSandbox(undefined, { versions });
    const client = clientOf(sandbox);
    const { tao } = await sandbox.chain();
    const college = new Organisation(randomUUID());
    const { did } = college;
    const attributeId = college.attributeId();
    const frame = {
      references: referencesOf(sandbox),
      subject: did,
      issuerAttributeId: tao.attributeId,
      issuedAt: new Date(),
      expiresAt: inDays(9),
    };
    const period = { notBefore: now(), notAfter: now() + 1000 };

    const credentials = [await createOnboarding(tao.organisation, frame)];
    const invited = client.writer(
      'didRegistry',
      walletOf(college),
      await client.token(college.es256k, 'didr_invite', { credentials }),
    );
    const first = {
      vMethodId: college.secp256k1.thumbprint,
      publicKey: hex(pointOf(college.secp256k1.publicJwk)),
      isSecp256k1: true,
    };
    expect(
      await invited.write('insertDidDocument', { did, baseDocument: PLAIN_BASE_DOCUMENT, ...first, ...period }),
    ).toBe('ok');

    const owner = client.writer('didRegistry', walletOf(college), await client.token(college.es256k, 'didr_write'));
    const key = { did, vMethodId: college.p256.thumbprint };
    const publicKey = hex(JSON.stringify(college.p256.publicJwk));
    expect(await owner.write('addVerificationMethod', { ...key, publicKey, isSecp256k1: false })).toBe('ok');
    for (const name of ['authentication', 'assertionMethod']) {
      expect(await owner.write('addVerificationRelationship', { ...key, name, ...period })).toBe('ok');
    }

    const accreditor = await client.as(tao.organisation, 'issuersRegistry', 'tir_write');
    const metadata = { did, attributeId, taoDid: tao.did, taoAttributeId: tao.attributeId };
    expect(await accreditor.write('setAttributeMetadata', { ...metadata, issuerType: 3 })).toBe('ok');
    const body = await createAccreditation(tao.organisation, {
      ...frame,
      role: 'TI',
      reservedAttributeId: attributeId,
      grants: [DIPLOMA],
    });
    const subject = await client.as(college, 'issuersRegistry', 'tir_invite', { credentials: [body] });
    expect(await subject.write('setAttributeData', { did, attributeId, attributeData: hex(body) })).toBe('ok');

    const attribute = async () =>
      (await client.read('issuersRegistry', `/issuers/${did}/attributes/${attributeId}`)).attribute;
    expect(await attribute()).toMatchObject({ body, issuerType: 'TI', tao: tao.did, rootTao: tao.rootTao });
    const { url } = await sandbox.statusList(college);
    expect(await client.request(url)).toMatchObject({ status: 200, body: expect.stringMatching(/^ey/) });
    expect(await accreditor.write('setAttributeMetadata', { ...metadata, issuerType: 4 })).toBe('ok');
    expect(await attribute()).toMatchObject({ body: '', issuerType: 'Revoked' });
  });
});
