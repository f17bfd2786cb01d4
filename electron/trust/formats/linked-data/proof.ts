import { Buffer } from 'node:buffer';
import { decodeBase58 } from '../../base58';
import type { CheckContext } from '../../checks/context';
import { checkDates, readTextDate, validityOf } from '../../checks/dates';
import { Findings, says, type Words } from '../../checks/findings';
import { idOf, isObject, listOf, textOf } from '../../json';
import { decodeBase64url, readJsonPart } from '../../jws/decode';
import type { JsonObject } from '../../records';
import type { CheckedProof, Proof } from '../../signatures/proof';
import { checkProof } from '../../signers/check-proof';
import type { OtherNetwork } from '../../signers/find-keys';
import { explainSignature } from '../../signers/jws-proof';
import type { Signer } from '../../signers/key-set';
import { jcsHashes } from './jcs';

interface Suite {
  carrier: 'jws' | 'proofValue';
  algorithms: string[];
  /** It signs the JSON as it is spelt, and not what that means. */
  isJcs?: boolean;
}

const SUITES = new Map<string, Suite>([
  [
    'JsonWebSignature2020',
    { carrier: 'jws', algorithms: ['EdDSA', 'ES256', 'ES256K', 'ES384', 'ES512', 'PS256', 'RS256'] },
  ],
  ['Ed25519Signature2018', { carrier: 'jws', algorithms: ['EdDSA'] }],
  ['EcdsaSecp256k1Signature2019', { carrier: 'jws', algorithms: ['ES256K'] }],
  ['Ed25519Signature2020', { carrier: 'proofValue', algorithms: ['EdDSA'] }],
  ['DataIntegrityProof eddsa-rdfc-2022', { carrier: 'proofValue', algorithms: ['EdDSA'] }],
  ['DataIntegrityProof ecdsa-rdfc-2019', { carrier: 'proofValue', algorithms: ['ES256', 'ES384'] }],
  ['DataIntegrityProof eddsa-jcs-2022', { carrier: 'proofValue', algorithms: ['EdDSA'], isJcs: true }],
  ['DataIntegrityProof ecdsa-jcs-2019', { carrier: 'proofValue', algorithms: ['ES256', 'ES384'], isJcs: true }],
]);

function suiteNameOf({ type, cryptosuite }: JsonObject): string {
  return [type, cryptosuite].filter((name) => typeof name === 'string').join(' ');
}

export function isSupported(proof: JsonObject): boolean {
  return SUITES.has(suiteNameOf(proof)) && proof.previousProof === undefined;
}

export function signsSpelling(proof: JsonObject): boolean {
  return SUITES.get(suiteNameOf(proof))?.isJcs === true;
}

type Signature = Pick<Proof, 'alg' | 'signature' | 'malformed'> & { prefix: string };

/** The `signature` and `key` checks for one proof of a document. */
export async function checkLinkedDataProof(
  context: CheckContext,
  document: JsonObject,
  proof: JsonObject,
  signer: Signer,
  otherNetwork?: OtherNetwork,
): Promise<CheckedProof> {
  const findings = new Findings();
  const name = suiteNameOf(proof);
  const suite = SUITES.get(name);
  if (!suite || !isSupported(proof)) {
    if (suite)
      findings.unknown('signature', 'ALGORITHM_UNSUPPORTED', 'A chain of proofs is not supported.', 'proof.type');
    else findings.unsupported('signature', 'ALGORITHM_UNSUPPORTED', 'The proof type', name, 'proof.type');
    return { findings };
  }
  if (proof.proofPurpose !== signer.purpose) {
    const message = says`The proof's purpose is ${{ found: proof.proofPurpose }}, and ${{ purpose: signer.purpose }} is needed.`;
    findings.fail('key', 'KEY_NOT_AUTHORISED', message, 'proof.proofPurpose');
  }
  const [created, expires] = ['created', 'expires'].map((field) =>
    readTextDate(findings, proof[field], `proof.${field}`),
  );
  if (expires && context.time > expires.seconds)
    findings.adopt(checkDates(validityOf([], [expires]), context.time, 'proof'));

  const { prefix, ...signature } =
    suite.carrier === 'jws' ? readDetachedJws(proof, suite) : readProofValue(proof, suite);
  const hash = suite.carrier === 'proofValue' && signature.alg === 'ES384' ? 'sha384' : 'sha256';
  const { proof: _proofs, ...unsigned } = document;
  const { [suite.carrier]: _signature, ...options } = proof;
  const hashes = suite.isJcs
    ? jcsHashes(findings, options, unsigned, hash)
    : await rdfHashes(context, findings, options, unsigned, hash, signer);
  if (!hashes) return { findings };

  const data = Buffer.concat([Buffer.from(prefix), ...hashes]);
  const named = { kid: idOf(proof.verificationMethod), kidField: 'proof.verificationMethod' };
  const checked = await checkProof(
    context,
    { ...signature, ...named, data, tried: new Map() },
    { ...signer, at: created?.seconds ?? signer.at },
    otherNetwork,
  );
  return { findings: findings.adopt(checked.findings), key: checked.key };
}

async function rdfHashes(
  context: CheckContext,
  findings: Findings,
  options: JsonObject,
  document: JsonObject,
  hash: 'sha256' | 'sha384',
  { did }: Signer,
) {
  const { canonicalHash } = await import('./canonicalise'); // jsonld
  const documentHash = await canonicalHash(context, findings, document, hash, did);
  const optionsHash =
    documentHash &&
    (await canonicalHash(context, findings, { '@context': document['@context'], ...options }, hash, did));
  return documentHash && optionsHash && [optionsHash, documentHash];
}

function readDetachedJws({ jws }: JsonObject, { algorithms }: Suite): Signature {
  const [encodedHeader = '', payload, text = '', ...more] = (textOf(jws) ?? '').split('.');
  const header = readJsonPart(encodedHeader);
  const broken = (malformed: Words) => ({ alg: algorithms[0], signature: new Uint8Array(), prefix: '', malformed });
  if (!isObject(header) || payload !== '' || more.length > 0) return broken('proof.jws is not a detached JWS.');
  if (header.b64 !== false || listOf(header.crit).some((name) => name !== 'b64')) {
    return broken('The header of proof.jws must have "b64": false, and nothing else that is critical.');
  }
  const { alg } = header;
  if (algorithms.length === 1 && alg !== algorithms[0])
    return broken(says`This type of proof is not made with ${{ found: alg }}.`);
  const signature = decodeBase64url(text);
  return {
    alg,
    prefix: `${encodedHeader}.`,
    signature: signature ?? new Uint8Array(),
    malformed: explainSignature(alg, text, signature),
  };
}

function readProofValue({ proofValue }: JsonObject, { algorithms }: Suite): Signature {
  const text = textOf(proofValue) ?? '';
  const signature = text.startsWith('z') ? decodeBase58(text.slice(1)) : undefined;
  const alg = signature?.length === 96 && algorithms.includes('ES384') ? 'ES384' : algorithms[0];
  const isWhole = signature?.length === (alg === 'ES384' ? 96 : 64);
  const malformed = isWhole ? undefined : 'proof.proofValue is cut off, or is not a signature in base58.';
  return { alg, prefix: '', signature: signature ?? new Uint8Array(), malformed };
}
