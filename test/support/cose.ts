import { encodeCbor, Tagged } from '@trust/formats/cbor';
import type { TestKey } from './signers';

type Labels = [number, unknown][];

/** A tagged COSE_Sign1 with ES256, unless `signed` names another algorithm. */
export async function sign1(
  key: Pick<TestKey, 'sign'>,
  payload: Uint8Array,
  signed: Labels = [],
  unprotected: Labels = [],
) {
  const header = encodeCbor(new Map([[1, -7], ...signed] as Labels));
  const signature = await key.sign(encodeCbor(['Signature1', header, new Uint8Array(), payload]));
  return Buffer.from(encodeCbor(new Tagged(18, [header, new Map(unprotected), payload, signature])));
}
