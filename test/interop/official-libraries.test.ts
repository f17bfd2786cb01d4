import { randomUUID } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { getResolver } from '@cef-ebsi/ebsi-did-resolver';
import { createVerifiableCredentialJwt, verifyCredentialJwt } from '@cef-ebsi/verifiable-credential';
import { createVerifiablePresentationJwt, verifyPresentationJwt } from '@cef-ebsi/verifiable-presentation';
import { Resolver } from 'did-resolver';
import { decodeJwt } from 'jose';
import { beforeAll, describe, expect, it } from 'vitest';
import { statusEntry } from '@trust/create/status-list';
import { didKeyOf, didKeyUrl } from '@trust/did/key';
import { attributeUrl, schemaUrl } from '@ebsi/references';
import { SCHEMA_IDS } from '@trust/schemas/ids';
import { clientOf } from '../sandbox/client';
import { ebsiOptions } from '../support/ebsi-options';
import { inDays, Organisation, startSandbox, type Accredited, type TestSandbox } from '../support/sandbox';

const AUDIENCE = 'https://employer.example';
const CONTEXT = ['https://www.w3.org/2018/credentials/v1'];

let sandbox: TestSandbox;

beforeAll(async () => {
  sandbox = await startSandbox(undefined, { issuers: 45 });
});

const options = () => ebsiOptions(sandbox);

/** The libraries look one link up, so each accreditation above is passed to them too. Gives the filed types. */
async function verifyUpwards(credential: string): Promise<string[]> {
  const { termsOfUse } = await verifyCredentialJwt(credential, options());
  const [cited] = [termsOfUse ?? []].flat();
  if (!cited) return [];
  const { attribute } = (await (await fetch(String(cited.id))).json()) as any;
  return [attribute.issuerType, ...(await verifyUpwards(attribute.body))];
}

describe("EBSI's libraries accept", () => {
  const trustdesk = (line: string) => sandbox.workspace.ok(...line.split(' '));
  const token = (file: string) => readFileSync(sandbox.workspace.path(file), 'utf8').trim();

  it('what the command line issues and presents, and each accreditation above it', async () => {
    await trustdesk('identity create college');
    await trustdesk(
      'accredit college --as ministry --role ti --type Diploma --out invitation.json --legal-name Åbo --identifier VAT:FI1 --decision OKM/1',
    );
    await trustdesk('accept invitation.json --as college');
    await trustdesk('issue --as college --to student --type Diploma --out diploma.jwt');
    await trustdesk(`present diploma.jwt --as student --audience ${AUDIENCE} --out vp.jwt`);
    const presentation = await verifyPresentationJwt(token('vp.jwt'), AUDIENCE, options());
    expect(presentation.verifiableCredential).toEqual([token('diploma.jwt')]);
    expect(await verifyUpwards(token('diploma.jwt'))).toEqual(['TI', 'TAO', 'RootTAO', 'RootTAO']);
  });

  it('a credential until its status list revokes it', async () => {
    await trustdesk('issue --as university --to student --type Diploma --status revocation --out listed.jwt');
    const { id, credentialStatus } = await verifyCredentialJwt(token('listed.jwt'), options());
    expect(credentialStatus).toMatchObject({ type: 'StatusList2021Entry' });
    await trustdesk(`credential revoke ${id}`);
    await expect(verifyCredentialJwt(token('listed.jwt'), options())).rejects.toThrow(/revoked/);
  });

  it('the generated issuers', async () => {
    const { attributes } = await clientOf(sandbox).read(
      'issuersRegistry',
      `/issuers/${sandbox.generated(42).did}?version=deprecated`,
    );
    expect(await verifyUpwards(attributes[0].body)).toEqual(['TAO', 'TAO', 'RootTAO', 'RootTAO']);
  });

  it('DID documents, and the refusals for an unknown DID', async () => {
    const resolver = new Resolver(getResolver({ registry: options().ebsiEnvConfig.didRegistry }));
    const { did, kid } = sandbox.supportOffice.organisation;
    expect((await resolver.resolve(did)).didDocument).toMatchObject({
      id: did,
      assertionMethod: expect.arrayContaining([kid]),
    });
    expect((await resolver.resolve(new Organisation('unknown').did)).didResolutionMetadata.error).toBe('notFound');
  });
});

describe.each(['p256', 'secp256k1'] as const)("what EBSI's libraries sign with a %s key", (curve) => {
  function signerOf(organisation: Organisation, did = organisation.did) {
    const { alg, publicJwk, privateJwk, thumbprint } = organisation[curve];
    const kid = did === organisation.did ? `${did}#${thumbprint}` : didKeyUrl(did);
    return { did, kid, alg, publicKeyJwk: { ...publicJwk }, privateKeyJwk: privateJwk };
  }

  async function presentationFrom({ organisation, did, attributeId }: Accredited) {
    const person = new Organisation(randomUUID());
    const holder = signerOf(person, didKeyOf(person[curve].publicJwk));
    const issued = inDays(-1).toISOString();
    const payload = {
      '@context': CONTEXT,
      id: `urn:uuid:${randomUUID()}`,
      type: ['VerifiableCredential', 'VerifiableAttestation', 'Diploma'],
      issuer: did,
      issued,
      issuanceDate: issued,
      validFrom: issued,
      expirationDate: inDays(30).toISOString(),
      credentialSubject: { id: holder.did },
      credentialSchema: { id: schemaUrl(sandbox, SCHEMA_IDS.diploma), type: 'FullJsonSchemaValidator2021' },
      credentialStatus: statusEntry(await sandbox.statusList(organisation), 5),
      termsOfUse: { id: attributeUrl(sandbox, did, attributeId), type: 'IssuanceCertificate' },
    };
    const credential = await createVerifiableCredentialJwt(payload as any, signerOf(organisation), options());
    const { validAt } = options();
    const presentation = {
      '@context': CONTEXT,
      id: `urn:uuid:${randomUUID()}`,
      type: ['VerifiablePresentation'],
      holder: holder.did,
      verifiableCredential: [credential],
    };
    return createVerifiablePresentationJwt(presentation, holder, AUDIENCE, {
      ...options(),
      nonce: 'n-1',
      nbf: validAt - 10,
      exp: validAt + 600,
    });
  }

  it('is valid for Trustdesk until the TAO above is revoked, which they overlook', async () => {
    const { tao, issuer } = await sandbox.chain();
    const presentation = await presentationFrom(issuer);
    expect(decodeJwt(presentation).nonce).toBe('n-1');
    writeFileSync(sandbox.workspace.path('theirs.jwt'), presentation);
    const verify = async () =>
      (
        await sandbox.workspace.run(['verify', 'theirs.jwt', '--audience', AUDIENCE, '--nonce', 'n-1', '--json'])
      ).records()[0];
    expect(await verify()).toMatchObject({ verdict: 'valid' });

    await sandbox.revoke(tao);
    expect(await verify()).toMatchObject({ verdict: 'invalid' });
    await expect(verifyPresentationJwt(presentation, AUDIENCE, options())).resolves.toBeDefined();
  });
});
