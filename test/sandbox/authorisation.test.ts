import { randomUUID } from 'node:crypto';
import { createLocalJWKSet, jwtVerify } from 'jose';
import { beforeAll, describe, expect, it } from 'vitest';
import { OLDER_VERSIONS } from '@shared/network';
import { createOnboarding, type AuthorisationDraft } from '@trust/create/accreditation';
import { createCredential } from '@trust/create/credential';
import { statusEntry } from '@trust/create/status-list';
import { attributeUrl, referencesOf, schemaUrl } from '@ebsi/references';
import { SCHEMA_IDS } from '@trust/schemas/ids';
import {
  DIPLOMA,
  inDays,
  Organisation,
  startSandbox,
  type Accredited,
  type Accreditor,
  type TestSandbox,
} from '../support/sandbox';
import { clientOf, type Client, type TokenRequest } from './client';

let sandbox: TestSandbox;
let client: Client;
let tao: Accredited;
let issuer: Accredited;

beforeAll(async () => {
  sandbox = await startSandbox();
  client = clientOf(sandbox);
  ({ tao, issuer } = await sandbox.chain());
});

const refusal = async (...args: Parameters<Client['askToken']>) => (await client.askToken(...args)).error_description;
const stranger = () => new Organisation(randomUUID());
const submission = (fields: object) => ({
  form: {
    presentation_submission: JSON.stringify({
      id: '1',
      definition_id: 'tir_write_presentation',
      descriptor_map: [],
      ...fields,
    }),
  },
});

function onboarding(subject: Organisation, by: Accreditor = tao, draft: Partial<AuthorisationDraft> = {}) {
  const frame = { references: referencesOf(sandbox), subject: subject.did, issuedAt: inDays(-2), expiresAt: inDays(1) };
  return createOnboarding(by.organisation, { ...frame, issuerAttributeId: by.attributeId, ...draft });
}

describe('discovery', () => {
  it('publishes the key that its tokens verify with', async () => {
    const { issuer: iss, jwks_uri } = await client.read('authorisation', '/.well-known/openid-configuration');
    const keys = createLocalJWKSet((await client.request(jwks_uri)).body);
    const reply = await client.askToken(tao.organisation, 'tir_write', { nonce: 'once' });
    expect(reply).toMatchObject({ token_type: 'Bearer', expires_in: 7200, scope: 'openid tir_write' });
    const { payload } = await jwtVerify(reply.access_token, keys, { issuer: iss, audience: iss });
    expect(payload).toMatchObject({ sub: tao.did, scp: 'openid tir_write' });
    expect((await jwtVerify(reply.id_token, keys, { audience: tao.did })).payload.nonce).toBe('once');
  });

  it('defines a presentation for each scope, and for no other', async () => {
    const { scopes_supported: scopes } = await client.read('authorisation', '/.well-known/openid-configuration');
    for (const scope of scopes.slice(1)) {
      const definition = await client.read('authorisation', `/presentation-definitions?scope=openid%20${scope}`);
      expect(definition.id).toBe(`${scope}_presentation`);
      expect(definition.input_descriptors).toHaveLength(/invite|authorise/.test(scope) ? 1 : 0);
    }
    expect((await client.get('authorisation', '/presentation-definitions?scope=tir_write')).status).toBe(400);
  });
});

describe('a token request', () => {
  it('must be a form', async () => {
    const { status, body } = await client.post(`${sandbox.url('authorisation')}/token`, {});
    expect([status, body.error]).toEqual([400, 'invalid_request']);
  });

  it.each<[string, TokenRequest]>([
    ['grant_type must be equal to vp_token', { form: { grant_type: 'password' } }],
    ['scope must be a combination', { form: { scope: 'tir_write' } }],
    ['vp_token must be a jwt string', { form: { vp_token: 'hello' } }],
    ['Unable to decode', { form: { vp_token: 'a.b.c' } }],
    ['presentation_submission must be a json string', { form: { presentation_submission: '{' } }],
    ["Path: 'presentation_submission.id'", submission({ id: 1 })],
    ["definition_id doesn't match", submission({ definition_id: 'other' })],
    ['input descriptor with the ID x', submission({ descriptor_map: [{ id: 'x', path: '$', format: 'jwt_vp' }] })],
    ['has expired', { expiresAt: inDays(-1) }],
    ['more than 5 minutes', { expiresAt: inDays(1) }],
    ['must contain a nonce', { nonce: undefined }],
    ['not valid yet', { validFrom: inDays(1) }],
    ['expected audience', { audience: 'https://example.net' }],
  ])('is refused: %s', async (reason, request) => {
    expect(await refusal(tao.organisation, 'tir_write', request)).toContain(reason);
  });

  it('spends its nonce even when it fails', async () => {
    const nonce = randomUUID();
    expect(await refusal(tao.organisation, 'tir_write', { nonce, audience: 'other' })).toContain('audience');
    expect(await refusal(issuer.organisation, 'didr_write', { nonce })).toContain('already been used');
  });

  it('needs a signature by an authentication key of the holder', async () => {
    const { did, kid, alg } = tao.organisation;
    const other = issuer.organisation;
    expect(await refusal({ did, kid, alg, sign: other.sign }, 'didr_write')).toContain('Signature invalid');
    expect(await refusal({ did, kid: other.kid, alg, sign: other.sign }, 'didr_write')).toContain('"kid" MUST belong');
    expect(await refusal(stranger(), 'didr_write')).toContain('not found');

    const attester = stranger();
    const keys = attester.document.keys.map((key) => ({ ...key, relationships: ['assertionMethod' as const] }));
    await sandbox.plant({ dids: [{ did: attester.did, keys }] });
    expect(await refusal(attester, 'didr_write')).toContain('proof purpose "authentication"');
  });

  it('may be signed with ES256K for the DID Registry only', async () => {
    expect(await refusal(tao.organisation.es256k, 'didr_write')).toBeUndefined();
    expect(await refusal(tao.organisation.es256k, 'tir_write')).toContain("the algorithm 'ES256K' is not supported");
  });
});

describe('didr_invite', () => {
  const invite = async (holder: Organisation, credential: Promise<string> | string, request: TokenRequest = {}) =>
    refusal(holder, 'didr_invite', { credentials: [await credential], ...request });

  it('goes to whoever holds the authorisation, with any key', async () => {
    const invited = stranger();
    const { did, kid, alg } = invited;
    const credentials = [await onboarding(invited)];
    expect(await refusal({ did, kid, alg, sign: stranger().sign }, 'didr_invite', { credentials })).toBeUndefined();
  });

  it('judges the authorisation', async () => {
    const holder = stranger();
    const revoked = await sandbox.accredit(tao);
    await sandbox.revoke(revoked);
    const expired = await sandbox.accredit(tao, { expiresAt: inDays(-1) });
    expect(await refusal(holder, 'didr_invite')).toBe('Input descriptor didr_invite_credential is missing');
    expect(await invite(holder, issuer.revision.body)).toContain('failed filter evaluation');
    expect(await invite(holder, onboarding(stranger()))).toContain("don't match");
    expect(await invite(holder, onboarding(holder, tao, { expiresAt: inDays(-1) }))).toContain('has expired');
    expect(await invite(holder, onboarding(holder, revoked))).toContain('is revoked');
    expect(await invite(holder, onboarding(holder, expired))).toMatch(/accreditation .* has expired/);
    expect(await invite(holder, onboarding(holder, tao, { issuerAttributeId: undefined }))).toContain('termsOfUse');
    expect(await invite(holder, onboarding(holder, tao, { issuerAttributeId: issuer.attributeId }))).toContain('404');
    expect(await invite(holder, onboarding(holder, tao, { schemaId: SCHEMA_IDS.accreditation }))).toContain(
      'Invalid EBSI',
    );
    expect(await invite(holder, (await onboarding(holder)).replace(/[^.]+$/, 'A'.repeat(86)))).toContain(
      'Signature invalid',
    );
    expect(await invite(holder, onboarding(holder), { nestedPath: '$.verifiableCredential[0]' })).toContain(
      'is not valid',
    );
    expect(await invite(holder, onboarding(holder), { nestedPath: '$.vp.verifiableCredential[3]' })).toContain(
      'not found',
    );
    expect(await invite(issuer.organisation, onboarding(issuer.organisation))).toContain('already registered');
  });

  it("reads the authorisation's status list", async () => {
    const holder = stranger();
    const list = await sandbox.statusList(tao.organisation, [7]);
    const at = (index: number) =>
      createCredential(tao.organisation, {
        types: ['VerifiableAuthorisationToOnboard'],
        subject: { id: holder.did },
        issuedAt: new Date(),
        schemaUrl: schemaUrl(sandbox, SCHEMA_IDS.attestation),
        accreditationUrl: attributeUrl(sandbox, tao.did, tao.attributeId),
        status: statusEntry(list, index),
      });
    expect(await invite(holder, at(6))).toBeUndefined();
    expect(await invite(holder, at(7))).toContain('The credential is revoked');
  });
});

describe('the scopes of the issuers registry', () => {
  async function invited(terms = {}) {
    let body = '';
    const pending = await sandbox.accredit(tao, { ...terms, filed: (signed) => (({ body } = signed), { body: '' }) });
    return { ...pending, request: { credentials: [body] } };
  }

  it('give tir_invite until the first accreditation is stored, and tir_write ever after', async () => {
    const pending = await invited();
    expect(await refusal(await sandbox.register(), 'tir_write')).toContain('is not registered in the Trusted Issuers');
    expect(await refusal(pending.organisation, 'tir_write')).toContain('scope "tir_invite"');
    expect(await refusal(pending.organisation, 'tir_invite', pending.request)).toBeUndefined();

    await sandbox.plant({ revisions: [{ ...pending.revision, body: pending.request.credentials[0]! }] });
    expect(await refusal(pending.organisation, 'tir_invite', pending.request)).toContain('scope "tir_write"');
    await sandbox.revoke(pending);
    expect(await refusal(pending.organisation, 'tir_write')).toBeUndefined();
  });

  it('refuse a withdrawn invitation, and one that grants more than its signer holds', async () => {
    const withdrawn = await invited();
    await sandbox.revoke(withdrawn);
    expect(await refusal(withdrawn.organisation, 'tir_invite', withdrawn.request)).toContain('is revoked');
    const wider = await invited({ grants: [{ ...DIPLOMA, types: ['Passport'] }] });
    expect(await refusal(wider.organisation, 'tir_invite', wider.request)).toContain(
      'not accredited for the types Passport',
    );
  });
});

describe('a registry', () => {
  it("answers 401 to a token that is missing, altered, expired or another service's", async () => {
    const detail = async (token?: string) => {
      const { status, body } = await client.rpc('issuersRegistry', token, 'setAttributeData', {});
      return status === 401 ? body.detail : 'admitted';
    };
    const token = await client.token(tao.organisation, 'tir_write');
    expect(await detail(token)).toBe('admitted');
    expect(await detail()).toContain('missing JWT');
    expect(await detail('junk')).toContain('Invalid Authorisation Token');
    expect(await detail(tao.revision.body)).toContain("Couldn't find a public key");
    expect(await detail(token.replace(/[^.]+$/, 'A'.repeat(86)))).toContain('signature validation failed');
    expect(await detail(await client.token(tao.organisation, 'didr_write'))).toContain(
      'must contain tir_invite or tir_write',
    );
    await sandbox.expireTokens();
    expect(await detail(token)).toContain('signature validation failed');
    expect(await detail(await client.token(tao.organisation, 'tir_write'))).toBe('admitted');
  });
});

describe.each([{ quirks2023: true }, { versions: OLDER_VERSIONS }])('by the rules of 2023 (%#)', (options) => {
  it("takes what EBSI's CLI sent, and asks a revoked issuer for an invitation again", async () => {
    sandbox = await startSandbox(undefined, options);
    client = clientOf(sandbox);
    ({ tao, issuer } = await sandbox.chain());
    const holder = stranger();
    const request = { expiresAt: inDays(1 / 96), nestedPath: '$.verifiableCredential[0]' };
    expect(
      await refusal(holder.es256k, 'didr_invite', { ...request, credentials: [await onboarding(holder)] }),
    ).toBeUndefined();
    expect(await refusal(issuer.organisation.es256k, 'tir_write', request)).toBeUndefined();
    await sandbox.revoke(issuer);
    expect(await refusal(issuer.organisation, 'tir_write')).toContain('scope "tir_invite"');
  });
});
