import { createHash, randomBytes } from 'node:crypto';
import { encodeCbor, Tagged } from '@trust/formats/cbor';
import { signJws } from '@trust/jws/sign';
import type { Certified } from './certificates';
import { generateKey, type TestKey } from './signers';

export const PID = 'eu.europa.ec.eudi.pid.1';
export const REQUEST = {
  audience: 'x509_san_dns:verifier.example',
  nonce: 'n-1',
  responseUri: 'https://verifier.example/response',
};

const sha256 = (bytes: Uint8Array | string) => createHash('sha256').update(bytes).digest();
export const cborDigest = (value: unknown) => sha256(encodeCbor(value));
export const embedded = (value: unknown) => new Tagged(24, encodeCbor(value));

export function redirectHandover(thumbprint: Uint8Array | null = null) {
  return ['OpenID4VPHandover', cborDigest([REQUEST.audience, REQUEST.nonce, thumbprint, REQUEST.responseUri])];
}

export interface MdocOptions {
  docType?: string;
  namespace?: string;
  claims?: Record<string, unknown>;
  handover?: unknown;
  /** The holder's own elements, by namespace. */
  own?: Record<string, object>;
  /** Signs for the device, instead of the key that the issuer named. */
  thief?: TestKey;
  editMso?(mso: any): unknown;
}

async function sign1(key: TestKey, payload: Uint8Array, unprotected: Map<number, unknown>, isDetached = false) {
  const header = encodeCbor(new Map([[1, -7]]));
  const signature = await key.sign(encodeCbor(['Signature1', header, new Uint8Array(), payload]));
  return [header, unprotected, isDetached ? null : payload, signature];
}

/** One Document of ISO 18013-5, signed by the first of `chain` and presented by a new device. */
export async function mdocDocument(chain: Certified[], choices: MdocOptions = {}) {
  const { docType = PID, namespace = docType, claims = { family_name: 'Åberg', age: 41 }, own = {} } = choices;
  const device = generateKey();
  const items = Object.entries(claims).map(([elementIdentifier, elementValue], digestID) =>
    embedded({ digestID, random: randomBytes(16), elementIdentifier, elementValue }),
  );
  const { x, y } = device.jwk as { x: string; y: string };
  const point = [x, y].map((part, index) => [-2 - index, Buffer.from(part, 'base64url')] as const);
  const [from, until] = ['2025-01-01T00:00:00Z', '2039-01-01T00:00:00Z'].map((time) => new Tagged(0, time));
  const mso = {
    version: '1.0',
    digestAlgorithm: 'SHA-256',
    valueDigests: { [namespace]: new Map(items.map((item, id) => [id, cborDigest(item)])) },
    deviceKeyInfo: { deviceKey: new Map<number, unknown>([[1, 2], [-1, 1], ...point]) },
    docType,
    validityInfo: { signed: from, validFrom: from, validUntil: until },
  };
  choices.editMso?.(mso);
  const x5chain = new Map([[33, chain.map(({ base64 }) => Buffer.from(base64, 'base64'))]]);
  const transcript = [null, null, choices.handover ?? redirectHandover()];
  const authentication = encodeCbor(embedded(['DeviceAuthentication', transcript, docType, embedded(own)]));
  return {
    docType,
    issuerSigned: {
      nameSpaces: { [namespace]: items },
      issuerAuth: await sign1(chain[0]!.key, encodeCbor(embedded(mso)), x5chain),
    },
    deviceSigned: {
      nameSpaces: embedded(own),
      deviceAuth: { deviceSignature: await sign1(choices.thief ?? device, authentication, new Map(), true) },
    },
  };
}

export const cborText = (value: unknown) => Buffer.from(encodeCbor(value)).toString('base64url');
export const deviceResponse = (...documents: unknown[]) => cborText({ version: '1.0', documents, status: 0 });
export const mdoc = async (chain: Certified[], choices?: MdocOptions) =>
  deviceResponse(await mdocDocument(chain, choices));

/** An SD-JWT VC under `x5c`, presented by a new device in answer to `REQUEST`. */
export async function sdJwtUnder(chain: Certified[], claims: Record<string, unknown>, now = new Date()) {
  const device = generateKey();
  const iat = Math.floor(now.getTime() / 1000);
  const disclosures = Object.entries(claims).map((claim) =>
    Buffer.from(JSON.stringify([randomBytes(16).toString('base64url'), ...claim])).toString('base64url'),
  );
  const digestOf = (text: string) => sha256(text).toString('base64url');
  const payload = {
    vct: 'urn:eudi:pid:1',
    iat,
    cnf: { jwk: device.jwk },
    _sd_alg: 'sha-256',
    _sd: disclosures.map(digestOf),
  };
  const sign = (key: TestKey, body: object, header: object) =>
    signJws({ ...key, did: '', kid: '' }, { ...body }, { kid: undefined, ...header });
  const issued = await sign(chain[0]!.key, payload, { typ: 'dc+sd-jwt', x5c: chain.map(({ base64 }) => base64) });
  const shown = [issued, ...disclosures, ''].join('~');
  const binding = { iat, aud: REQUEST.audience, nonce: REQUEST.nonce, sd_hash: digestOf(shown) };
  return shown + (await sign(device, binding, { typ: 'kb+jwt' }));
}
