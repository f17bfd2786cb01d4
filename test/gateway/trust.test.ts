import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import canonicalize from 'canonicalize';
import { beforeAll, describe, expect, it } from 'vitest';
import { schemaUrl } from '@ebsi/references';
import { statusEntry } from '@trust/create/status-list';
import { didJwkOf } from '@trust/did/jwk';
import { SCHEMA_IDS } from '@trust/schemas/ids';
import type { JwsSigner } from '@trust/signer';
import { createBitstring, encodeBitstring } from '@trust/status/bitstring';
import { freePort } from '../support/databases';
import { AUDIENCE, diplomaIssuer } from '../support/presentations';
import { startSandbox } from '../support/sandbox';
import { Workspace } from '../support/workspace';
import {
  ADMIN_TOKEN,
  answerOf,
  clientOf,
  CUSTOMER,
  serviceOf,
  startGateway,
  startMock,
  writeConfig,
  type TestGateway,
} from './support/gateway';
import { credentialOf, newParty, payloadOf, presentationOf } from './support/tokens';
import { newKeyPair } from '../support/key-pair';

const workspace = new Workspace();
const [issuer, holder, stranger, notary] = [newParty(), newParty(), newParty(), newParty()];
const NO_CACHE = { tirCacheExpiry: 0, tilCacheExpiry: 0, statusListCacheExpiry: 0, refreshToken: { enabled: true } };

/** What the outside services answer, by path. */
const answers = new Map<string, [number, unknown?]>();
let outside: Awaited<ReturnType<typeof startMock>>;
let gateway: TestGateway;
let count = 0;

beforeAll(async () => {
  outside = await startMock(workspace, ({ url }) => answers.get(decodeURIComponent(url)) ?? [404]);
  const policies = {
    credentialTypeSpecific: { Compliance: { GaiaXComplianceIssuer: { registryAddress: `${outside.url}/notaries` } } },
  };
  gateway = await startGateway(workspace, { verifier: { ...NO_CACHE, allowedHosts: [outside.url], policies } });
  answers.set('/notaries', [200, [notary.did]]);
});

async function serviceWith(credential: object, scope = {}) {
  const id = `service-${count++}`;
  expect((await gateway.admin('POST', '/service', serviceOf(id, credential, scope))).text).toBe('');
  return id;
}

async function grant(service: string, credentials: unknown, at = gateway) {
  return (await at.grant(service, await presentationOf(holder, await credentials, { aud: service }))).json;
}
const outcome = async (...args: Parameters<typeof grant>) => (await grant(...args)).summary ?? 'accepted';
const refresh = (refresh_token: string) => gateway.post('/token', { grant_type: 'refresh_token', refresh_token });
const attribute = (permission: object, issuerType = 'Undefined') => ({
  issuerType,
  body: Buffer.from(JSON.stringify(permission)).toString('base64'),
});
const listed = (list: string, did: string, ...attributes: object[]) =>
  answers.set(`/${list}/v4/issuers/${did}`, [200, { did, attributes }]);

describe('issuers lists', () => {
  it("applies the gateway's own list at once, by type, claim and time, also at a refresh", async () => {
    const service = await serviceWith({ trustedIssuersLists: ['local'] });
    const gold = await credentialOf(issuer, { level: 'GOLD', roles: [{ names: ['READER'] }] });
    expect(await outcome(service, gold)).toBe('no_til_defined_for_credential_type');

    const claims = [
      { name: 'level', allowedValues: ['GOLD'] },
      { path: '$.roles[*].names[*]', allowedValues: ['READER'] },
    ];
    const validFor = { to: new Date(Date.now() + 200_000).toISOString() };
    await gateway.admin('POST', '/issuer', {
      did: issuer.did,
      credentials: [{ credentialsType: CUSTOMER, validFor, claims }],
    });
    const { refresh_token } = await grant(service, gold);
    expect(await outcome(service, credentialOf(issuer, { level: 'PLATINUM' }))).toBe('forbidden_claim_or_value');
    expect(await outcome(service, credentialOf(issuer, { roles: [{ names: ['READER', 'ADMIN'] }] }))).toBe(
      'forbidden_claim_or_value',
    );
    expect(await outcome(service, credentialOf(stranger, { level: 'GOLD' }))).toBe(
      'no_til_defined_for_credential_type',
    );

    gateway.setClock(300);
    const late = await outcome(service, gold);
    gateway.setClock(0);
    expect(late).toBe('no_til_defined_for_credential_type');
    await gateway.admin('DELETE', `/issuer/${issuer.did}`);
    expect((await refresh(refresh_token)).json.summary).toBe('invalid_refresh_token');
  });

  it("refuses another list's entry that has ended, is revoked or has a broken path", async () => {
    const service = await serviceWith({ trustedIssuersLists: [`${outside.url}/first`, `${outside.url}/second/`] });
    const credential = await credentialOf(issuer, { level: 'GOLD' });
    const permission = { credentialsType: CUSTOMER, claims: [] };
    listed('second', issuer.did, attribute(permission));
    expect(await outcome(service, credential)).toBe('accepted');
    for (const faulty of [
      attribute({ ...permission, validFor: { to: '2020-01-01T00:00:00Z' } }),
      attribute(permission, 'Revoked'),
      attribute({ ...permission, claims: [{ path: '$.level[', allowedValues: ['SILVER'] }] }),
    ]) {
      listed('first', issuer.did, faulty);
      expect(await outcome(service, credential)).not.toBe('accepted');
    }
  });

  it('says so when a list does not answer, and does not spend a refresh token on it', async () => {
    const service = await serviceWith({ trustedIssuersLists: [`${outside.url}/flaky`] });
    const credential = await credentialOf(issuer, {});
    const heal = () => listed('flaky', issuer.did, attribute({ credentialsType: CUSTOMER }));
    heal();
    const { refresh_token } = await grant(service, credential);
    answers.set(`/flaky/v4/issuers/${issuer.did}`, [500]);
    expect(await outcome(service, credential)).toBe('evidence_unavailable');
    expect((await refresh(refresh_token)).status).toBe(503);
    expect((await gateway.lastLogin()).verdict).toBe('undetermined');
    heal();
    expect((await refresh(refresh_token)).status).toBe(200);
  });

  it('remembers a "yes" for the cache time, and never a "no"', async () => {
    const caching = await startGateway(workspace, {
      services: [serviceOf('shop', { trustedIssuersLists: [`${outside.url}/cached`] })],
    });
    const credential = await credentialOf(issuer, {});
    expect(await outcome('shop', credential, caching)).not.toBe('accepted');
    listed('cached', issuer.did, attribute({ credentialsType: CUSTOMER }));
    expect(await outcome('shop', credential, caching)).toBe('accepted');
    const asked = outside.received.length;
    expect([await outcome('shop', credential, caching), outside.received.length]).toEqual(['accepted', asked]);
  });

  it('logs in to a protected list with a presentation that another gateway accepts', async () => {
    const { privateKey, publicKey } = newKeyPair('rsa', { modulusLength: 2048 });
    const did = didJwkOf(publicKey.export({ format: 'jwk' }) as any);
    writeFileSync(workspace.path('m2m.pem'), privateKey.export({ type: 'pkcs1', format: 'pem' }));
    writeFileSync(workspace.path('m2m.jwt'), await credentialOf(notary, { id: did }));

    const port = await freePort();
    const scopes = { defaultOidcScope: 'tir_read', oidcScopes: { tir_read: serviceOf('').oidcScopes.default } };
    const config = writeConfig(workspace, {
      server: { host: `http://127.0.0.1:${port}`, port },
      services: [serviceOf('tir', {}, {}, scopes)],
    });
    const guard = clientOf(
      (await workspace.serve(['serve', '--config', config], { TRUSTDESK_ADMIN_TOKEN: ADMIN_TOKEN })).url,
    );
    const list = await startMock(workspace, async ({ url, headers }) => {
      if (url.endsWith('openid-configuration'))
        return [200, (await answerOf(fetch(`${guard.url}/services/tir${url}`))).json];
      const token = headers.authorization?.replace('Bearer ', '');
      return token && payloadOf(token).sub === did
        ? [200, { did: issuer.did, attributes: [attribute({ credentialsType: CUSTOMER })] }]
        : [401];
    });

    const settings = (allowedHosts: string[]) => ({
      verifier: { ...NO_CACHE, did, allowedHosts },
      m2m: { authEnabled: true, keyPath: 'm2m.pem', credentialPath: 'm2m.jwt', clientId: 'tir' },
      services: [serviceOf('shop', { trustedIssuersLists: [list.url] })],
    });
    const credential = await credentialOf(issuer, {});
    expect((await grant('shop', credential, await startGateway(workspace, settings([])))).details).toContain(
      'verifier.allowedHosts',
    );
    const machine = await startGateway(workspace, settings([guard.url]));
    expect([await grant('shop', credential, machine), await grant('shop', credential, machine)]).toMatchObject(
      Array(2).fill({ token_type: 'Bearer' }),
    );
    await expect.poll(async () => (await guard.admin('POST', '/admin/operations/gateway.logins')).json.total).toBe(1);
  });
});

describe('participants', () => {
  it('needs any one list to know the issuer, as not revoked', async () => {
    const service = await serviceWith({
      trustedParticipantsLists: [`${outside.url}/none`, { type: 'ebsi', url: `${outside.url}/tir` }],
    });
    const credential = await credentialOf(issuer, {});
    expect(await outcome(service, credential)).toBe('invalid_trusted_participant_type');
    listed('tir', issuer.did, { issuerType: 'TI', body: 'ey' });
    expect(await outcome(service, credential)).toBe('accepted');
    listed('tir', issuer.did, { issuerType: 'Revoked', body: '' });
    expect(await outcome(service, credential)).toBe('invalid_trusted_participant_type');
  });

  it("does not let Gaia-X's three credentials skip the lists", async () => {
    const types = ['gx:LegalParticipant', 'gx:compliance', 'gx:NaturalParticipant'];
    const service = await serviceWith(
      {},
      { credentials: types.map((type) => ({ type, trustedIssuersLists: ['local'] })) },
    );
    const three = await Promise.all(types.map((type) => credentialOf(holder, { id: holder.did, type }, { type })));
    expect(await outcome(service, three)).toBe('no_til_defined_for_credential_type');
  });

  it('takes a compliance credential only from a notary, and only for this credential', async () => {
    const service = await serviceWith({ requireCompliance: true });
    const credential = await credentialOf(issuer, { id: holder.did });
    const { vc } = payloadOf(credential);
    const vouch = (by: JwsSigner, type = 'Compliance', about = vc) =>
      credentialOf(
        by,
        {
          id: vc.id,
          type: 'gx:compliance',
          'gx:integrity': `sha256-${createHash('sha256').update(canonicalize(about)!).digest('hex')}`,
        },
        { type },
      );
    expect(await outcome(service, [credential, await vouch(notary)])).toBe('accepted');
    expect(await outcome(service, credential)).toBe('invalid_vc');
    for (const voucher of [
      vouch(stranger),
      vouch(stranger, 'Other'),
      vouch(stranger, CUSTOMER),
      vouch(notary, 'Compliance', {}),
    ]) {
      expect(await outcome(service, [credential, await voucher])).toBe('invalid_vc');
    }
  });
});

describe('status', () => {
  const entryAt = (base: string) => statusEntry({ url: `${base}/status`, purpose: 'revocation' }, 7);
  async function publish(signer: JwsSigner, revoked: number[], statusPurpose = 'revocation') {
    const subject = {
      type: 'StatusList2021',
      statusPurpose,
      encodedList: encodeBitstring(createBitstring(revoked), 'StatusList2021'),
    };
    answers.set('/status', [
      200,
      await credentialOf(signer, subject, { type: 'StatusList2021Credential', vc: { id: `${outside.url}/status` } }),
    ]);
  }

  it("is read from a list that the credential's issuer signed", async () => {
    const [service, waiving] = [await serviceWith({}), await serviceWith({ credentialStatus: { enabled: false } })];
    const credential = await credentialOf(issuer, {}, { vc: { credentialStatus: entryAt(outside.url) } });
    await publish(issuer, [6, 8]);
    const { refresh_token } = await grant(service, credential);
    await publish(issuer, [7]);
    expect([await outcome(service, credential), await outcome(waiving, credential)]).toEqual([
      'credential_revoked',
      'credential_revoked',
    ]);
    expect((await refresh(refresh_token)).status).toBe(403);
    await publish({ ...issuer, sign: stranger.sign }, []);
    expect(await outcome(service, credential)).toBe('status_list_unparseable');
    await publish(issuer, [], 'suspension');
    expect(await outcome(service, credential)).toBe('status_list_purpose_mismatch');
    answers.set('/status', [500]);
    expect([await outcome(service, credential), await outcome(waiving, credential)]).toEqual([
      'status_list_http_failure',
      'accepted',
    ]);
  });

  it('can be required', async () => {
    const service = await serviceWith({ credentialStatus: { enabled: true, requireStatus: true } });
    expect(await outcome(service, credentialOf(issuer, {}))).toBe('credential_status_missing');
  });

  it('is not fetched, nor is a did:web, from a private address that the operator did not name', async () => {
    const unlisted = await startMock(workspace, () => [200]);
    const open = await startGateway(workspace, { services: [serviceOf('shop')] });
    const did = `did:web:${encodeURIComponent(new URL(unlisted.url).host)}`;
    expect(
      await outcome('shop', credentialOf(issuer, {}, { vc: { credentialStatus: entryAt(unlisted.url) } }), open),
    ).not.toBe('accepted');
    expect(await outcome('shop', credentialOf({ ...issuer, did, kid: `${did}#key` }, {}), open)).not.toBe('accepted');
    expect(unlisted.connections()).toBe(0);
  });
});

describe('the EBSI chain as a policy', () => {
  it('admits a diploma until it is revoked, or the TAO above its issuer is', async () => {
    const sandbox = await startSandbox(workspace);
    const { tao, issuer: university, presentation } = await diplomaIssuer(sandbox, { revoked: [2] });
    const chained = await startGateway(workspace, {
      verifier: { ...NO_CACHE, did: AUDIENCE },
      services: [serviceOf('campus', { type: 'Diploma', ebsiChain: true, trustedIssuersLists: [] })],
    });
    const use = async (token: Promise<string>) => (await chained.grant('campus', await token)).json;
    const { access_token, refresh_token } = await use(presentation(1));
    expect(payloadOf(access_token).verifiableCredential.issuer).toBe(university.did);
    expect((await use(presentation(2))).summary).toBe('credential_revoked');
    expect((await use(presentation(3, { types: ['Diploma', 'Licence'] }))).summary).toBe('invalid_trust_chain');
    expect(await outcome('campus', credentialOf(stranger, { id: holder.did }, { type: 'Diploma' }), chained)).toBe(
      'invalid_trust_chain',
    );

    const anyType = serviceOf('any', { type: 'VerifiableCredential', ebsiChain: true, trustedIssuersLists: [] });
    await chained.admin('POST', '/service', anyType);
    const atAny = async (token: Promise<string>) => (await chained.grant('any', await token)).json;
    expect(await atAny(presentation(4))).toHaveProperty('access_token');

    await sandbox.revoke(tao);
    expect(await use(presentation(1))).toMatchObject({
      summary: 'invalid_trust_chain',
      details: expect.stringContaining('revoked'),
    });
    expect((await chained.post('/token', { grant_type: 'refresh_token', refresh_token })).status).toBe(403);

    // A status list needs no accreditation, so diploma claims must not pass under its type.
    await sandbox.revoke(university);
    const disguised = {
      types: ['StatusList2021Credential'],
      schemaUrl: schemaUrl(sandbox, SCHEMA_IDS.attestation),
      accreditationUrl: undefined,
      status: undefined,
    };
    expect((await atAny(presentation(4, disguised))).summary).toBe('invalid_trust_chain');
    const both = { ...disguised, types: [...disguised.types, 'Diploma'] };
    expect((await use(presentation(4, both))).summary).toBe('invalid_trust_chain');
  });
});
