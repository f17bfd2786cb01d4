import { Buffer } from 'node:buffer';
import {
  createHash,
  createHmac,
  createPublicKey,
  diffieHellman,
  hkdfSync,
  timingSafeEqual,
  type KeyObject,
} from 'node:crypto';
import { orNothing } from '@shared/errors';
import { checkUnbound, MET, otherAudience } from '../../checks/challenge';
import type { CheckContext } from '../../checks/context';
import { Findings, says } from '../../checks/findings';
import { listOf } from '../../json';
import type { PublicJwk } from '../../records';
import { checkForm } from '../../signatures/proof';
import { signerKey, SIGNING } from '../../signatures/signer-keys';
import { tryKeys } from '../../signatures/try-keys';
import { decodeCbor, encodeCbor, jsonOf, Tagged, type CborMap } from '../cbor';
import { proofOfSign1, readSign1, type Sign1 } from '../cose';
import type { Possession } from '../opened';
import { EMBEDDED, embeddedBytes, malformed, mapOf, type AsReceived } from './structure';
import { originOf, transcriptsOf, type Transcript } from './transcripts';

/** What the holder's device added to an mdoc. Nothing in it is verified. */
export interface DeviceSigned {
  by: 'signature' | 'MAC';
  /** A COSE_Mac0 has the shape of a COSE_Sign1. */
  message: Sign1;
  /** The holder's own elements, as received. */
  elementBytes: Uint8Array;
  elements: CborMap;
}

export interface Device {
  docType: string;
  key?: PublicJwk;
  keyAuthorizations: unknown;
  signed?: DeviceSigned;
}

const MAC0_TAG = 17;
const HMAC_SHA_256 = 'COSE 5';
const ARRAY_OF_FOUR = Uint8Array.of(0x84);

export function readDeviceSigned(value: unknown, asReceived: AsReceived): DeviceSigned {
  const deviceSigned = mapOf(value, 'deviceSigned');
  const auth = mapOf(deviceSigned.get('deviceAuth'), 'deviceAuth');
  const [signature, mac] = [auth.get('deviceSignature'), auth.get('deviceMac')];
  if (!signature === !mac) throw malformed('must have either a device signature or a device MAC');
  const bytes = embeddedBytes(deviceSigned.get('nameSpaces'), "device's nameSpaces");
  return {
    by: signature ? 'signature' : 'MAC',
    message: readSign1(signature ?? (mac instanceof Tagged && mac.tag === MAC0_TAG ? mac.value : mac)),
    elementBytes: asReceived(bytes),
    elements: mapOf(decodeCbor(bytes), "device's nameSpaces"),
  };
}

/** DeviceAuthenticationBytes (9.1.3.4). Two of its parts are signed as they were received, so it is joined from bytes. */
function payloadOf({ bytes }: Transcript, docType: string, { elementBytes }: DeviceSigned): Uint8Array {
  const parts = [ARRAY_OF_FOUR, encodeCbor('DeviceAuthentication'), bytes, encodeCbor(docType), elementBytes];
  return encodeCbor(new Tagged(EMBEDDED, Buffer.concat(parts)));
}

/** The `holder` check, with audience and nonce. */
export async function checkDeviceProof(
  context: CheckContext,
  device: Device,
  isInPresentation: boolean,
): Promise<Possession> {
  const findings = new Findings();
  const { signed, key } = device;
  const { options } = context;
  if (!signed) {
    const lack = "The mdoc is as it was issued, with no proof from the holder's device";
    const isAsked = (options.audience ?? options.nonce ?? options.sessionTranscript) !== undefined;
    return { findings: isInPresentation ? findings : checkUnbound(lack, isAsked), isProven: false };
  }
  checkOwnElements(findings, signed.elements, device.keyAuthorizations);
  const transcripts = transcriptsOf(options);
  let answered: Transcript | undefined;
  if (!key) findings.unknown('holder', 'ALGORITHM_UNSUPPORTED', "The holder's kind of key is not supported.");
  else if (transcripts.length === 0) {
    const needed = 'its nonce, and either its origin or its audience and response address';
    findings.unknown('holder', 'REQUEST_UNKNOWN', `The holder's proof covers the verifier's request. Give ${needed}.`);
  } else {
    const find = signed.by === 'MAC' ? findByMac : findBySignature;
    answered = await find(context, findings, transcripts, { ...device, signed, key });
  }
  if (answered) findings.otherwisePass('holder', `The holder's device made its ${signed.by} for this request.`);
  noteChallenge(context, findings, answered);
  return { findings, isProven: answered !== undefined };
}

/** They are the holder's word, and never among the claims. The issuer must have allowed them (9.1.3.4). */
function checkOwnElements(findings: Findings, elements: CborMap, authorizations: unknown): void {
  const allowed = authorizations instanceof Map ? (authorizations as CborMap) : new Map();
  const byName: unknown = allowed.get('dataElements');
  for (const [namespace, values] of elements) {
    const names = values instanceof Map ? [...values.keys()] : [];
    if (names.length === 0) continue;
    const named = listOf(byName instanceof Map ? byName.get(namespace) : undefined);
    const added = says`The holder added elements of their own under ${{ namespace: jsonOf(namespace) }}`;
    if (listOf(allowed.get('nameSpaces')).includes(namespace) || names.every((name) => named.includes(name)))
      findings.warn('SELF_ASSERTED', says`${added}. The issuer did not state them.`);
    else return void findings.fail('holder', 'CLAIM_UNSIGNED', says`${added}, which the issuer does not allow.`);
  }
}

async function findBySignature(
  context: CheckContext,
  findings: Findings,
  transcripts: Transcript[],
  { docType, signed, key }: Required<Device>,
) {
  const keys = [signerKey(undefined, SIGNING, () => key)];
  for (const transcript of transcripts) {
    const proof = proofOfSign1(signed.message, payloadOf(transcript, docType, signed));
    const form = new Findings();
    if (!checkForm(form, proof)) {
      const checks = form.checks.map((check) => ({ ...check, id: 'holder' as const, field: undefined }));
      return void findings.adopt({ checks, warnings: [] });
    }
    const attempt = await tryKeys(proof, keys, 'authentication');
    if (attempt.outcome === 'signed') return transcript;
    if (attempt.outcome === 'unsupported')
      return void findings.unknown('holder', 'ALGORITHM_UNSUPPORTED', attempt.problem);
  }
  return void refuseProof(context, findings, 'signature');
}

function findByMac(
  context: CheckContext,
  findings: Findings,
  transcripts: Transcript[],
  { docType, signed, key }: Required<Device>,
) {
  const { header, protectedBytes, signature: tag } = signed.message;
  if (header.alg !== HMAC_SHA_256)
    return void findings.unsupported('holder', 'ALGORITHM_UNSUPPORTED', 'The MAC algorithm', header.alg);
  const secrets = (context.options.decryptKeys ?? []).flatMap((privateKey) => sharedSecret(privateKey, key) ?? []);
  if (secrets.length === 0) {
    const message = "The holder's device made a MAC, which only the reader's private key for that session can check.";
    return void findings.unknown('holder', 'DECRYPTION_KEY_MISSING', message);
  }
  // 9.1.3.5.
  const answered = transcripts.find((transcript) => {
    const salt = createHash('sha256')
      .update(encodeCbor(new Tagged(EMBEDDED, transcript.bytes)))
      .digest();
    const data = encodeCbor(['MAC0', protectedBytes, new Uint8Array(), payloadOf(transcript, docType, signed)]);
    const macWith = (secret: Buffer) =>
      createHmac('sha256', Buffer.from(hkdfSync('sha256', secret, salt, 'EMacKey', 32)))
        .update(data)
        .digest();
    return secrets.some((secret) => tag.length === 32 && timingSafeEqual(macWith(secret), tag));
  });
  if (!answered) refuseProof(context, findings, 'MAC');
  return answered;
}

/** None if the two keys are on different curves. */
const sharedSecret = (privateKey: KeyObject, jwk: PublicJwk): Buffer | undefined =>
  orNothing(() => diffieHellman({ privateKey, publicKey: createPublicKey({ key: { ...jwk }, format: 'jwk' }) }));

/** A wrong nonce, audience, address or key shows only as a proof that does not match. */
function refuseProof(context: CheckContext, findings: Findings, proof: 'signature' | 'MAC'): void {
  const { audience, keyThumbprint, decryptKeys, sessionTranscript, encryptionInfo } = context.options;
  const mismatch = `The holder's ${proof} does not match this request`;
  const lacksKey = (keyThumbprint ?? decryptKeys?.[0] ?? sessionTranscript ?? encryptionInfo) === undefined;
  const advice = "the proof also covers the verifier's encryption key: give that key, or its thumbprint";
  // HAIP 1.0, 5: a verifier that is known by such a hash gets encrypted responses only.
  if (lacksKey && audience?.startsWith('x509_hash:')) {
    const message = `${mismatch}. Such a response is encrypted, and ${advice}.`;
    return void findings.unknown('holder', 'REQUEST_UNKNOWN', message);
  }
  const hint = lacksKey ? ` If the response was encrypted, ${advice}.` : '';
  findings.fail('holder', 'HOLDER_PROOF_INVALID', `${mismatch}: it answers another, or another key made it.${hint}`);
}

function noteChallenge(context: CheckContext, findings: Findings, answered?: Transcript): void {
  const { options } = context;
  const { audience } = options;
  const origin = originOf(options);
  for (const id of ['audience', 'nonce'] as const) {
    if (!answered) findings.skip(id, `The ${id} is checked only through the holder's proof.`);
    else if (!answered.covers.includes(id))
      findings.skip(id, `The session transcript was checked instead of the ${id}.`);
    else if (id === 'nonce' || origin === undefined || audience === `origin:${origin}`) findings.pass(id, MET[id]);
    else findings.fail(id, 'AUDIENCE_MISMATCH', otherAudience(origin, audience));
  }
}
