import { Buffer } from 'node:buffer';
import type { JsonObject } from '../records';
import type { JwsSigner } from '../signer';

export function encodeJsonPart(value: unknown): string {
  return Buffer.from(JSON.stringify(value)).toString('base64url');
}

/** A compact JWS with the signer's `alg` and `kid`, and `typ: "JWT"` unless `header` says otherwise. */
export async function signJws(signer: JwsSigner, payload: JsonObject, header: JsonObject = {}): Promise<string> {
  const protectedHeader = { alg: signer.alg, kid: signer.kid, typ: 'JWT', ...header };
  const signingInput = `${encodeJsonPart(protectedHeader)}.${encodeJsonPart(payload)}`;
  const signature = await signer.sign(Buffer.from(signingInput));
  return `${signingInput}.${Buffer.from(signature).toString('base64url')}`;
}
