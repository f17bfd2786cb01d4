/** Electron's BoringSSL has no secp256k1, so this curve never goes through node:crypto. */
export interface Secp256k1 {
  /** Accepts high-S signatures, which are valid in JOSE. */
  verify(signature: Uint8Array, digest: Uint8Array, point: Uint8Array): boolean;
  /** Gives `04 ‖ x ‖ y`. Throws for a point that is not on the curve. */
  decompress(point: Uint8Array): Uint8Array;
  isOnCurve(point: Uint8Array): boolean;
}

let loaded: Promise<Secp256k1> | undefined;

export function loadSecp256k1(): Promise<Secp256k1> {
  return (loaded ??= loadNative().catch(loadPortable));
}

export async function loadNative(): Promise<Secp256k1> {
  const { default: native } = await import('secp256k1/bindings.js');
  return {
    // Normalising works in place, hence the copy.
    verify: (signature, digest, point) =>
      native.ecdsaVerify(native.signatureNormalize(Uint8Array.from(signature)), digest, point),
    decompress: (point) => native.publicKeyConvert(point, false),
    isOnCurve: (point) => native.publicKeyVerify(point),
  };
}

export async function loadPortable(): Promise<Secp256k1> {
  const { secp256k1 } = await import('@noble/curves/secp256k1.js');
  return {
    verify: (signature, digest, point) => secp256k1.verify(signature, digest, point, { prehash: false, lowS: false }),
    decompress: (point) => secp256k1.Point.fromBytes(point).toBytes(false),
    isOnCurve: (point) => secp256k1.utils.isValidPublicKey(point),
  };
}
