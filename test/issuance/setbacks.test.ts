import net from 'node:net';
import { beforeAll, describe, expect, it } from 'vitest';
import { wiring } from '@app/gateway/issuance/reach';
import { nonces } from '@app/gateway/issuance/sessions';
import { DIALECTS } from '@shared/issuance';
import { openApp, type TestApp } from '../app/governance/chain/fixture';
import { refusal } from '../support/refusal';
import { stubServer, type StubReply } from '../support/stub-server';
import { BASE, EbsiWallet } from './support/ebsi-wallet';
import { DIPLOMA, serveIn, stranger, type Served } from './support/service';

let app: TestApp;
let ministry: Served;
let university: Served;

beforeAll(async () => {
  app = await openApp();
  ministry = await serveIn(app.workspace, 'ministry');
  const env = { TRUSTDESK_DATABASE_URL: `sqlite:${app.workspace.path('university.db')}` };
  university = await serveIn(app.workspace, 'university', { env });
});

const OUTAGE = { status: 503, body: '<h1>Service Unavailable</h1>' };

/** Answers in the gateway's place, or changes what `pass` brings from it. `count` is of the requests for that path. */
type Meddler = (request: {
  path: string;
  count: number;
  body: string;
  pass(body?: string): Promise<StubReply & { body: any }>;
}) => StubReply | undefined | Promise<StubReply | undefined>;

/** An applicant whose every connection to the gateway goes through `meddle`. */
async function applicantVia({ url: gateway }: Served, method: 'ebsi' | 'key', meddle: Meddler) {
  const counts: Record<string, number> = {};
  const relay = await stubServer(async ({ url: path, method, headers }, body) => {
    async function pass(sent = body) {
      const { authorization = '', 'content-type': type = 'text/plain' } = headers;
      const options = { method, headers: { authorization, 'content-type': type }, body: sent || undefined };
      const reply = await fetch(gateway + path, { ...options, redirect: 'manual' });
      const location = reply.headers.get('location');
      return {
        status: reply.status,
        ...(location ? { headers: { location }, body: '' } : { body: await reply.json() }),
      };
    }
    return (await meddle({ path, count: (counts[path] = (counts[path] ?? 0) + 1), body, pass })) ?? pass();
  });
  const applicant = await stranger(app.sandbox.baseUrl, 'applicant', method);
  wiring(applicant.context).connect = () => net.connect(Number(new URL(relay.url).port), '127.0.0.1');
  return applicant;
}

describe('an offer whose code is spent', () => {
  it.each(DIALECTS)('is not lost to a short outage, in the dialect %s', async (dialect) => {
    const person = await applicantVia(university, 'key', async ({ path, count, body, pass }) => {
      if (path !== '/credential' || count > 1) return undefined;
      // The gateway spends the nonce of this proof, and gives out nothing.
      const { proof, proofs } = JSON.parse(body);
      const { nonce } = JSON.parse(Buffer.from((proof?.jwt ?? proofs.jwt[0]).split('.')[1], 'base64url').toString());
      await nonces.take(university.context, nonce);
      expect((await pass()).status).toBe(400);
      return OUTAGE;
    });
    const { links, pin } = await university.offer();
    expect((await person.obtain({ link: links[dialect].byValue, pin, as: person.as })).state).toBe('done');
  });

  it('is not called obtained when only its onboarding arrived', async () => {
    const college = await applicantVia(ministry, 'ebsi', ({ path, count }) =>
      path === '/credential' && count > 1 ? OUTAGE : undefined,
    );
    const { link, pin } = await ministry.offer({ role: 'ti', types: ['Diploma'] });
    const { id, state, next } = await college.obtain({ link, pin, as: college.as });
    expect(state).toBe('declined');
    expect(next).toMatch(/^Not obtained: Accreditation as a Trusted Issuer\. .*HTTP 503/);
    expect(await college.ask('issuance.obtained', { id })).toMatchObject([{ report: { verdict: 'valid' } }]);
  });
});

describe('a deferred request', () => {
  it.each([
    ['an outage', OUTAGE, 'HTTP 503'],
    ['a "not yet" in other words', { status: 400, body: { title: 'Bad Request', detail: 'Not ready' } }, 'Not ready'],
  ])('goes on waiting through %s', async (_what, reply, words) => {
    const person = await applicantVia(university, 'key', ({ path, count }) =>
      path === '/deferred_credential' && count === 1 ? reply : undefined,
    );
    const { id, ...first } = await person.obtain({
      link: university.url,
      as: person.as,
      dialect: '1.0',
      types: ['Diploma'],
    });
    expect(first).toMatchObject({ state: 'waiting', next: expect.stringContaining(words) });
    expect((await person.settle(id)).next).toBe("The issuer's administrator has yet to decide.");
    await university.approve({ id: (await university.waiting())[0]!.id, ...DIPLOMA });
    expect((await person.settle(id)).state).toBe('done');
  });
});

describe('an issuer with habits of its own', () => {
  it('may write null for what it leaves out', async () => {
    const nulls = { error: null, credential: null, transaction_id: null, c_nonce: null, authorization_server: null };
    const person = await applicantVia(university, 'key', async ({ pass }) => {
      const { status, body } = await pass();
      return {
        status,
        body: { ...nulls, ...body, grants: body.grants && { authorization_code: null, ...body.grants } },
      };
    });
    const { links, pin } = await university.offer();
    expect((await person.obtain({ link: links['1.0'].byReference, pin, as: person.as })).state).toBe('done');
  });

  it('is asked in the words of its own offer', async () => {
    const listed = { format: 'jwt_vc_json', types: ['VerifiableCredential', 'Diploma'] };
    let asked: unknown;
    const person = await applicantVia(university, 'key', async ({ path, body, pass }) => {
      if (path === '/credential') asked = JSON.parse(body);
      return path.startsWith('/offers') ? { body: { ...(await pass()).body, credentials: [listed] } } : undefined;
    });
    const { link, pin } = await university.offer();
    expect((await person.obtain({ link, pin, as: person.as })).state).toBe('done');
    expect(asked).toMatchObject(listed);
  });

  it('may sit behind a web page for a while, which is named and not remembered', async () => {
    const person = await applicantVia(university, 'key', ({ count }) => (count === 1 ? { body: '<html>' } : undefined));
    const { link, pin } = await university.offer();
    const obtain = () => person.obtain({ link, pin, as: person.as });
    await expect(obtain()).rejects.toMatchObject(refusal('OFFER_UNREADABLE', 'not JSON'));
    await expect(obtain()).rejects.toMatchObject(refusal('ISSUER_UNUSABLE', 'not JSON'));
  });
});

describe('a wallet with habits of its own', () => {
  it('may call the format jwt_vc_json, and is answered in kind', async () => {
    const wallet = new EbsiWallet(university.url);
    const named = { format: 'jwt_vc_json', types: [...BASE, 'Diploma'] };
    const { code } = await university.offer({ ...DIPLOMA, flow: 'code', to: wallet.signer.did });
    const token = await wallet.token([], {
      issuer_state: code,
      authorization_details: [{ type: 'openid_credential', ...named }],
    });
    const proof = { proof_type: 'jwt', jwt: await wallet.proof(token.c_nonce) };
    const ask = (format: string) => wallet.bearing('/credential', token.access_token, { ...named, format, proof });
    expect((await ask('ldp_vc')).error).toBe('unsupported_credential_format');
    expect(await ask('jwt_vc_json')).toMatchObject({ format: 'jwt_vc_json', credential: expect.any(String) });
  });

  it('is not shown as the owner of an address that it only named', async () => {
    const wallet = new EbsiWallet(university.url);
    const client_id = 'https://ministry.example';
    const details = [{ type: 'openid_credential', credential_configuration_id: 'Diploma' }];
    const { code } = await wallet.authorise([], { client_id, authorization_details: details });
    await wallet.request(await wallet.exchange(code, { client_id }), ['Diploma'], { claims: { iss: client_id } });
    await (await EbsiWallet.service(university.url, new EbsiWallet('').signer as never)).ask(['Diploma']);
    const [proved, named] = await university.waiting();
    expect(named!.client).toMatchObject({ id: client_id, isProved: false });
    expect(proved!.client).toMatchObject({ isProved: true });
  });
});
