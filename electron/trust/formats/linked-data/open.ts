import { TrustdeskError } from '@shared/errors/index';
import { bestOf, Findings, overLimit, says } from '../../checks/findings';
import { DID_CONTEXTS } from '../../did/document';
import { splitDidUrl } from '../../did/parse';
import { idOf, listOf } from '../../json';
import { LIMITS } from '../../limits';
import type { JsonObject } from '../../records';
import type { CheckProof } from '../../signers/check-proof';
import type { Signer } from '../../signers/key-set';
import { TYPES } from '../../vocabulary';
import { readObjects } from '../claims';
import { readCredential } from '../credential';
import type { Opened } from '../opened';
import { readPresentation } from '../presentation';
import { hasField } from './faithful';
import { checkLinkedDataProof, isSupported, signsSpelling } from './proof';
import { explainRenamed } from './renamed';

export function openLinkedData(document: JsonObject): Opened {
  if (countValues(document) > LIMITS.linkedDataValues)
    throw overLimit('The JSON-LD document has', LIMITS.linkedDataValues, 'values');
  // The JSON-LD processor copies objects field by field, and would lose this one, unsigned.
  if (hasField(document, '__proto__'))
    throw new TrustdeskError('TOKEN_MALFORMED', 'The document has a field named __proto__.');
  if (listOf(document['@context'])[0] === DID_CONTEXTS[0])
    throw new TrustdeskError('TOKEN_MALFORMED', 'This is a DID document, and no credential.');
  const read = new Findings();
  const content = { payload: document };
  const proofs = readObjects(read, document.proof, 'proof', LIMITS.proofs);
  const renamed = proofs.length > 0 && proofs.every(signsSpelling) ? undefined : explainRenamed(document);
  if (renamed) {
    const message = says`The document may not read as it was signed. Its own context, which is not signed, makes ${renamed}.`;
    read.unknown('claims', 'CONTEXT_UNSIGNED', message, '@context');
  }

  if (!listOf(document.type).includes(TYPES.presentation)) {
    const credential = readCredential(read, document);
    const signer = { did: credential.issuer, purpose: 'assertionMethod', at: credential.issuedAt } as const;
    const checkProof = anyOf(document, proofs, signer);
    return { kind: 'credential', format: 'ldp_vc', content, read, credential, checkProof };
  }

  const presentation = readPresentation(read, document);
  // One proof only, so that the challenge that is checked is the one that was signed.
  const signerOf = (proof?: JsonObject) => splitDidUrl(idOf(proof?.verificationMethod) ?? '').did || undefined;
  const isFit = (proof: JsonObject) =>
    isSupported(proof) &&
    proof.proofPurpose === 'authentication' &&
    signerOf(proof) === (presentation.holder ?? signerOf(proof));
  const proof = proofs.find(isFit) ?? proofs[0];
  presentation.holder ??= signerOf(proof);
  presentation.challenge = {
    audience: { field: 'proof.domain', value: proof?.domain },
    nonce: { field: 'proof.challenge', value: proof?.challenge },
  };
  const checkProof = anyOf(document, proof ? [proof] : [], { did: presentation.holder, purpose: 'authentication' });
  return { kind: 'presentation', format: 'ldp_vp', content, read, presentation, checkProof };
}

/** Each proof in a set stands alone, so one good proof by the signer is enough. */
function anyOf(document: JsonObject, proofs: JsonObject[], signer: Signer): CheckProof {
  return async (context, otherNetwork) => {
    const best = await bestOf(proofs, (proof) => checkLinkedDataProof(context, document, proof, signer, otherNetwork));
    const message = 'The document has no proof, so anyone could have written it.';
    return best ?? { findings: new Findings().fail('signature', 'SIGNATURE_MISSING', message, 'proof') };
  };
}

function countValues(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 1;
  return Object.values(value).reduce((count: number, child) => count + countValues(child), 1);
}
