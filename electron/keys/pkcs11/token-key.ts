import { randomBytes } from 'node:crypto';
import { p256 } from '@noble/curves/nist.js';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { TrustdeskError } from '@shared/errors/index';
import type { KeyAlgorithm, KeyRole, PublicKeyJwk } from '@shared/identity';
import { pointOf, thumbprintOf } from '@trust/keys/jwk';
import { sha256Bytes } from '@trust/sha256';
import { fingerprintOf } from '../fingerprint';
import type { DigestSignature, KeyHandle } from '../key-handle';
import { ALGORITHMS, assertAgreesWith, assertSignsTransactions, PrivateKey } from '../private-key';
import { binding, type Handle } from './library';
import { attributeOf, curveOf, findObjects } from './objects';
import type { Session, Token } from './token';
import { formatTokenUri, type TokenUri } from './uri';

const SIGNATURE_BYTES = 64;

/** A key that is on a token, and never leaves it. */
export class TokenKey implements KeyHandle {
  readonly exportable = false;
  readonly algorithm: KeyAlgorithm;
  readonly thumbprint: string;
  #hasSignedWell = false;

  constructor(
    private readonly token: Token,
    private readonly place: TokenUri,
    readonly publicJwk: PublicKeyJwk,
  ) {
    this.algorithm = ALGORITHMS[publicJwk.crv];
    this.thumbprint = thumbprintOf(publicJwk);
  }

  /** Finds it again. It holds nothing secret. */
  get uri(): string {
    return formatTokenUri(this.place);
  }

  /** Logs in, and sees that the key is still there. */
  open(): Promise<void> {
    return this.token.use(
      this.place.pinFile,
      (session) => void attributeOf(session, this.#find(session).handle, binding().CKA_CLASS),
    );
  }

  /** Shows that the token will use the key in this role, and that the public half is its own. */
  async prove(role: KeyRole): Promise<void> {
    this.#hasSignedWell = false;
    if (role !== 'encryption') return void (await this.sign(randomBytes(32)));
    const peer = PrivateKey.generate('ES256');
    const agreed = Buffer.from(await this.deriveSecret(peer.publicJwk));
    if (!agreed.equals(peer.deriveSecret(this.publicJwk))) throw this.#anotherKey();
  }

  sign(data: Uint8Array): Promise<Uint8Array> {
    return this.#signHash(sha256Bytes(data));
  }

  /** A token does not say which of two points its signature stands for, so both are tried. */
  async signDigest(digest: Uint8Array): Promise<DigestSignature> {
    assertSignsTransactions(this, digest);
    const bytes = await this.#signHash(digest);
    const recovers = (parity: number): boolean =>
      pointOf(this.publicJwk).equals(
        secp256k1.Signature.fromBytes(bytes).addRecoveryBit(parity).recoverPublicKey(digest).toBytes(false),
      );
    const yParity = ([0, 1] as const).find(recovers);
    if (yParity === undefined) throw this.#anotherKey();
    return { yParity, r: `0x${bytes.toString('hex', 0, 32)}`, s: `0x${bytes.toString('hex', 32)}` };
  }

  async deriveSecret(peer: PublicKeyJwk): Promise<Uint8Array> {
    assertAgreesWith(this, peer);
    const pkcs11 = binding();
    const parameter = { type: pkcs11.CK_PARAMS_EC_DH, kdf: pkcs11.CKD_NULL, publicData: pointOf(peer) };
    return this.token.use(this.place.pinFile, async (session) => {
      const { calls, handle } = session;
      const mechanism = { mechanism: pkcs11.CKM_ECDH1_DERIVE, parameter };
      const secret = await calls.C_DeriveKeyAsync(handle, mechanism, this.#find(session).handle, [
        { type: pkcs11.CKA_CLASS, value: pkcs11.CKO_SECRET_KEY },
        { type: pkcs11.CKA_KEY_TYPE, value: pkcs11.CKK_GENERIC_SECRET },
        { type: pkcs11.CKA_TOKEN, value: false },
        { type: pkcs11.CKA_SENSITIVE, value: false },
        { type: pkcs11.CKA_EXTRACTABLE, value: true },
        { type: pkcs11.CKA_VALUE_LEN, value: 32 },
      ]);
      const value = attributeOf(session, secret, pkcs11.CKA_VALUE);
      calls.C_DestroyObject(handle, secret);
      return value;
    });
  }

  async #signHash(hash: Uint8Array): Promise<Buffer> {
    const signed = await this.token.use(this.place.pinFile, async (session) => {
      const key = this.#find(session);
      session.calls.C_SignInit(session.handle, { mechanism: binding().CKM_ECDSA }, key.handle);
      if (key.wantsPin) await session.confirmPin();
      return session.calls.C_SignAsync(session.handle, Buffer.from(hash), Buffer.alloc(SIGNATURE_BYTES));
    });
    const curve = this.algorithm === 'ES256K' ? secp256k1 : p256;
    const { r, s } = curve.Signature.fromBytes(signed);
    const { ORDER } = curve.Point.Fn;
    const signature = Buffer.from(new curve.Signature(r, s > ORDER / 2n ? ORDER - s : s).toBytes());
    // Another key may have been put under this one's id, and what that signed would look forged.
    this.#hasSignedWell ||= curve.verify(signature, hash, pointOf(this.publicJwk), { prehash: false });
    if (!this.#hasSignedWell) throw this.#anotherKey();
    return signature;
  }

  #find(session: Session): { handle: Handle; wantsPin: boolean } {
    const known = session.keys.get(this.thumbprint);
    if (known) return known;
    const { CKO_PRIVATE_KEY, CKA_ALWAYS_AUTHENTICATE } = binding();
    const found = findObjects(session, CKO_PRIVATE_KEY, this.place);
    const handle = found.find((key) => curveOf(session, key) === this.publicJwk.crv);
    if (!handle) {
      // A token that has just been pulled out may show no keys, where it should fail.
      session.calls.C_GetTokenInfo(session.calls.C_GetSessionInfo(session.handle).slotID);
      throw this.#missing('is not on');
    }
    const key = { handle, wantsPin: attributeOf(session, handle, CKA_ALWAYS_AUTHENTICATE)[0] === 1 };
    session.keys.set(this.thumbprint, key);
    this.#hasSignedWell = false;
    return key;
  }

  #anotherKey(): TrustdeskError {
    return this.#missing('has been replaced by another on');
  }

  #missing(how: string): TrustdeskError {
    const message = `The key ${fingerprintOf(this.publicJwk)} ${how} the token "${this.token.label}".`;
    return new TrustdeskError('TOKEN_KEY_MISSING', message);
  }
}
