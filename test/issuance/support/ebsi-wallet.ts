import { createHash, randomBytes, randomUUID } from 'node:crypto';
import { createEbsiDid } from '@trust/did/ebsi';
import { signJws } from '@trust/jws/sign';
import type { JwsSigner } from '@trust/signer';
import { didKeySigner, signerFor, type TestSigner } from '../../support/signers';
import { stubServer } from '../../support/stub-server';

export const BASE = ['VerifiableCredential', 'VerifiableAttestation'];
export const ONBOARDING = ['VerifiableAuthorisationToOnboard'];
export const TO_ATTEST = ['VerifiableAccreditation', 'VerifiableAccreditationToAttest'];
export const PRE_AUTHORISED = 'urn:ietf:params:oauth:grant-type:pre-authorized_code';

export const now = () => Math.floor(Date.now() / 1000);

/** What a test changes in one signed message. */
export interface Twist {
  claims?: Record<string, unknown>;
  header?: Record<string, unknown>;
  /** Signs in place of the wallet's key, under the wallet's kid. */
  key?: Pick<JwsSigner, 'sign'>;
}

type Fields = Record<string, string | undefined>;
const formOf = (fields: Fields) =>
  new URLSearchParams(Object.entries(fields).filter(([, value]) => value !== undefined) as [string, string][]);

export async function read(response: Promise<Response>) {
  const answer = await response;
  const location = answer.headers.get('location');
  const text = await answer.text();
  const body = location
    ? Object.fromEntries(new URL(location).searchParams)
    : text.startsWith('{')
      ? JSON.parse(text)
      : {};
  return { ...body, status: answer.status, location, text, headers: answer.headers };
}

/** A wallet of EBSI's dialect with the habits of EBSI's command-line one. It shares no code with Trustdesk's wallet. */
export class EbsiWallet {
  readonly verifier = randomBytes(32).toString('base64url');
  /** Where requests go, if not to the issuer's own address. */
  via: string;

  constructor(
    readonly issuer: string,
    readonly signer: JwsSigner = didKeySigner(),
    /** Set for a service wallet. */
    readonly home?: string,
  ) {
    this.via = issuer;
  }

  /** An organisation that publishes its key until the test ends. By default its DID is not registered. */
  static async service(issuer: string, signer: JwsSigner & { jwk: object } = signerFor(createEbsiDid())) {
    const files: Record<string, unknown> = {
      '/client/jwks': { keys: [{ ...signer.jwk, kid: signer.kid.split('#')[1] }] },
    };
    const { url, requests } = await stubServer(({ url: path }) => (files[path] ? { body: files[path] } : undefined));
    return Object.assign(new EbsiWallet(issuer, signer, `${url}/client`), {
      files,
      requests,
      key: signer as TestSigner,
    });
  }

  get clientId() {
    return this.home ?? this.signer.did;
  }

  get server() {
    return `${this.issuer}/auth`;
  }

  sign(claims: object, twist: Twist = {}, header: object = {}) {
    const signer = { did: this.signer.did, kid: this.signer.kid, alg: this.signer.alg };
    const sign = (data: Uint8Array) => (twist.key ?? this.signer).sign(data);
    return signJws({ ...signer, sign }, { ...claims, ...twist.claims }, { ...header, ...twist.header });
  }

  post(path: string, fields: Fields) {
    return read(fetch(this.via + path, { method: 'POST', body: formOf(fields), redirect: 'manual' }));
  }

  bearing(path: string, token: string, body?: unknown) {
    const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' };
    return read(
      fetch(this.via + path, { method: 'POST', headers, body: body === undefined ? undefined : JSON.stringify(body) }),
    );
  }

  redeem({ code, pin }: { code: string; pin?: string }) {
    return this.post('/auth/token', {
      grant_type: PRE_AUTHORISED,
      'pre-authorized_code': code,
      user_pin: pin,
      client_assertion: 'stray',
    });
  }

  async authorisationQuery(types: string[], changes: Record<string, unknown> = {}, twist?: Twist) {
    const redirect = this.home ? `${this.home}/code-cb` : 'openid://callback';
    const parameters: Record<string, unknown> = {
      response_type: 'code',
      scope: 'openid',
      client_id: this.clientId,
      redirect_uri: redirect,
      state: randomUUID(),
      authorization_details: [
        { type: 'openid_credential', format: 'jwt_vc', locations: [this.issuer], types: [...BASE, ...types] },
      ],
      ...(this.home
        ? {
            client_metadata: {
              redirect_uris: [redirect],
              jwks_uri: `${this.home}/jwks`,
              authorization_endpoint: 'openid:',
            },
          }
        : {
            code_challenge: createHash('sha256').update(this.verifier).digest('base64url'),
            code_challenge_method: 'S256',
          }),
      ...changes,
    };
    const plain = Object.entries(parameters).map(([name, value]) => [
      name,
      typeof value === 'object' ? JSON.stringify(value) : value,
    ]);
    const header = this.home ? { kid: this.signer.kid.split('#')[1] } : {};
    const request =
      (this.home ?? twist) && (await this.sign({ ...parameters, iss: this.clientId, aud: this.server }, twist, header));
    return { ...Object.fromEntries(plain), request } as Fields;
  }

  open(query: Fields) {
    return read(fetch(`${this.via}/auth/authorize?${formOf(query)}`, { redirect: 'manual' }));
  }

  async authorise(types: string[], changes?: Record<string, unknown>, twist?: Twist) {
    return this.open(await this.authorisationQuery(types, changes, twist));
  }

  idToken(nonce: string, twist?: Twist) {
    const { did } = this.signer;
    return this.sign({ iss: did, sub: did, aud: this.server, iat: now(), exp: now() + 300, nonce }, twist);
  }

  async identify({ state, nonce }: { state: string; nonce: string }, twist?: Twist) {
    return this.post('/auth/direct_post', { state, id_token: await this.idToken(nonce, twist) });
  }

  assertion(twist?: Twist) {
    const claims = { iss: this.clientId, sub: this.clientId, aud: this.server, iat: now(), exp: now() + 300 };
    return this.sign(claims, twist, { kid: this.signer.kid.split('#')[1] });
  }

  async exchange(code: string, changes: Fields = {}, twist?: Twist) {
    const means = this.home
      ? {
          client_assertion_type: 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer',
          client_assertion: await this.assertion(twist),
        }
      : { code_verifier: this.verifier };
    return this.post('/auth/token', {
      grant_type: 'authorization_code',
      code,
      client_id: this.clientId,
      ...means,
      ...changes,
    });
  }

  async code(types: string[], changes?: Record<string, unknown>): Promise<string> {
    return (await this.identify(await this.authorise(types, changes))).code;
  }

  async token(types: string[], changes?: Record<string, unknown>) {
    return this.exchange(await this.code(types, changes));
  }

  proof(nonce: string, twist?: Twist) {
    return this.sign({ iss: this.clientId, aud: this.issuer, iat: now(), nonce }, twist, {
      typ: 'openid4vci-proof+jwt',
    });
  }

  async request(token: { access_token: string; c_nonce: string }, types: string[], twist?: Twist) {
    const proof = { proof_type: 'jwt', jwt: await this.proof(token.c_nonce, twist) };
    return this.bearing('/credential', token.access_token, { format: 'jwt_vc', types: [...BASE, ...types], proof });
  }

  /** The whole code flow, up to the credential endpoint's answer. */
  async ask(types: string[], changes?: Record<string, unknown>) {
    return this.request(await this.token(types, changes), types);
  }

  collect({ acceptance_token: token }: { acceptance_token: string }) {
    return this.bearing('/deferred_credential', token);
  }
}
