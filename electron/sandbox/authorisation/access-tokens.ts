import { randomUUID } from 'node:crypto';
import { messageOf } from '@shared/errors/index';
import { decodeJws, type Jws } from '@trust/jws/decode';
import { signJws } from '@trust/jws/sign';
import { importPublicKey, type PublicKey } from '@trust/keys/public-key';
import type { JsonObject } from '@trust/records';
import { clockSeconds } from '../chain/node';
import { DerivedKey } from '../derived-key';
import { unauthorized } from '../problem';
import type { Sandbox } from '../sandbox';

export const TOKEN_LIFETIME_SECONDS = 7200;

/** What a bearer token allows. */
export interface TokenGrant {
  sub: string;
  /** On Core it may be several, with spaces between them. */
  scope: string;
  /** The thumbprint of the only key with which a token of `did-registry:invite` registers its DID. */
  jkt?: string;
}

/** Signs the Authorisation API's tokens, and checks them as a registry does. */
export class AccessTokens {
  /** Once all tokens have been expired, the ids of those given out since. */
  #givenSince: Set<unknown> | undefined;

  private constructor(
    private readonly sandbox: Sandbox,
    readonly key: DerivedKey,
    private readonly publicKey: PublicKey,
  ) {}

  static async open(sandbox: Sandbox): Promise<AccessTokens> {
    const key = new DerivedKey('P-256', `${sandbox.seed}:authorisation`);
    return new AccessTokens(sandbox, key, await importPublicKey(key.publicJwk));
  }

  issue(claims: JsonObject, lifetime = TOKEN_LIFETIME_SECONDS): Promise<string> {
    const { key } = this;
    const iat = clockSeconds();
    const jti = randomUUID();
    this.#givenSince?.add(jti);
    const exp = iat + (this.sandbox.faults.current.tokenLifetimeSeconds ?? lifetime);
    const signer = { did: '', kid: key.thumbprint, alg: key.alg, sign: async (data: Uint8Array) => key.sign(data) };
    return signJws(signer, { iat, exp, jti, ...claims });
  }

  expireAll(): void {
    this.#givenSince = new Set();
  }

  /** The claims of a bearer token of ours that is still good. */
  claimsOf(authorization: string | undefined): JsonObject {
    const token = /^Bearer (.+)$/i.exec(authorization ?? '')?.[1];
    if (!token) throw unauthorized('Invalid or missing JWT');
    const { header, payload, signingInput, signature } = readToken(token);
    if (!header.kid) throw unauthorized('Invalid JWT: empty or missing kid');
    if (header.kid !== this.key.thumbprint) {
      throw unauthorized("Invalid Access Token. Couldn't find a public key related to the given kid.");
    }
    const isLive = Number(payload.exp) > clockSeconds() && (this.#givenSince?.has(payload.jti) ?? true);
    const isOurs = this.publicKey.verify('ES256', Buffer.from(signingInput), Buffer.from(signature, 'base64url'));
    if (!isLive || !isOurs) throw unauthorized('Access Token signature validation failed');
    return payload;
  }

  check(authorization: string | undefined, scopes: string[]): TokenGrant {
    const { sub, scp, login_hint: hint } = this.claimsOf(authorization);
    if (typeof sub !== 'string') throw unauthorized('Invalid JWT: empty or missing sub');
    if (scopes.includes('siop')) {
      if (hint !== 'did_siop') throw unauthorized('Invalid JWT: not a session token of the Authorisation API v2');
      return { sub, scope: 'siop' };
    }
    if (typeof scp !== 'string') throw unauthorized('Invalid JWT: empty or missing scp');
    const scope = scp.split(' ').find((name) => scopes.includes(name));
    if (!scope) throw unauthorized(`Invalid JWT: scp must contain ${scopes.join(' or ')}`);
    return { sub, scope };
  }
}

function readToken(token: string): Jws {
  try {
    return decodeJws(token);
  } catch (error) {
    throw unauthorized(`Invalid Authorisation Token: ${messageOf(error)}`);
  }
}
