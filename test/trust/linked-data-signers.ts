import { createRequire } from 'node:module';
import { DataIntegrityProof } from '@digitalbazaar/data-integrity';
import * as EcdsaMultikey from '@digitalbazaar/ecdsa-multikey';
import { cryptosuite as ecdsaRdfc2019 } from '@digitalbazaar/ecdsa-rdfc-2019-cryptosuite';
import * as Ed25519Multikey from '@digitalbazaar/ed25519-multikey';
import { Ed25519Signature2018 } from '@digitalbazaar/ed25519-signature-2018';
import { Ed25519Signature2020 } from '@digitalbazaar/ed25519-signature-2020';
import { Ed25519VerificationKey2018 } from '@digitalbazaar/ed25519-verification-key-2018';
import { cryptosuite as eddsaRdfc2022 } from '@digitalbazaar/eddsa-rdfc-2022-cryptosuite';
import * as vc from '@digitalbazaar/vc';
import { BUNDLED_CONTEXTS } from '@trust/formats/linked-data/contexts';
import { didKeySigner } from '../support/signers';

const require = createRequire(import.meta.url);

export const extraContexts = new Map<string, unknown>();

async function documentLoader(url: string) {
  const document = BUNDLED_CONTEXTS.get(url) ?? extraContexts.get(url);
  if (!document) throw new Error(`No context ${url}`);
  return { contextUrl: null, documentUrl: url, document };
}

/** A did:key that signs with someone else's library. */
export interface LinkedDataSigner {
  did: string;
  /** The contexts that its proofs need, after the data model's. */
  contexts: string[];
  issue(credential: any): Promise<any>;
  present(presentation: any, challenge: string, domain: string): Promise<any>;
}

function digitalBazaar(did: string, suite: any, contexts: string[] = []): LinkedDataSigner {
  return {
    did,
    contexts,
    issue: (credential) => vc.issue({ credential, suite, documentLoader }),
    present: (presentation, challenge, domain) =>
      vc.signPresentation({ presentation, suite, challenge, domain, documentLoader }),
  };
}

async function multikey(generating: Promise<any>) {
  const key = await generating;
  const fingerprint = key.publicKeyMultibase ?? key.fingerprint();
  return Object.assign(key, { controller: `did:key:${fingerprint}`, id: `did:key:${fingerprint}#${fingerprint}` });
}

async function dataIntegrity(generating: Promise<any>, cryptosuite: unknown) {
  const key = await multikey(generating);
  return digitalBazaar(key.controller, new DataIntegrityProof({ signer: key.signer(), cryptosuite }));
}

/** With the document that its host must serve. */
export async function didWebSigner(did: string) {
  const key = Object.assign(await Ed25519Multikey.generate(), { controller: did, id: `${did}#key` });
  const suite = new DataIntegrityProof({ signer: key.signer(), cryptosuite: eddsaRdfc2022 });
  const method = { id: key.id, type: 'Multikey', publicKeyMultibase: key.publicKeyMultibase };
  return { ...digitalBazaar(did, suite), document: { id: did, assertionMethod: [method] } };
}

/** Transmute's suite, which takes any key. */
function transmute(
  alg: 'EdDSA' | 'ES256' | 'ES256K' | 'ES384' | 'PS256',
  type = 'JsonWebSignature2020',
): LinkedDataSigner {
  const { JsonWebSignature } = require('@transmute/json-web-signature');
  const { sign } = require('@transmute/linked-data-proof');
  const { JWS } = require('@transmute/jose-ld');
  const signer = didKeySigner(alg, 'plain');
  const raw = { sign: ({ data }: { data: Uint8Array }) => signer.sign(data) };
  const key = { id: signer.kid, controller: signer.did, signer: () => JWS.createSigner(raw, alg, { detached: true }) };
  const signed = (document: any, fields: object) => {
    const suite = Object.assign(new JsonWebSignature({ key }), { type });
    return sign(document, {
      suite,
      documentLoader,
      compactProof: false,
      purpose: { update: async (proof: object) => ({ ...proof, ...fields }) },
    });
  };
  return {
    did: signer.did,
    contexts: type === 'JsonWebSignature2020' ? ['https://w3id.org/security/suites/jws-2020/v1'] : [],
    issue: (credential) => signed(credential, { proofPurpose: 'assertionMethod' }),
    present: (presentation, challenge, domain) =>
      signed(presentation, { proofPurpose: 'authentication', challenge, domain }),
  };
}

export const LINKED_DATA_SIGNERS: Record<string, () => LinkedDataSigner | Promise<LinkedDataSigner>> = {
  async Ed25519Signature2018() {
    const key = await multikey(Ed25519VerificationKey2018.generate());
    return digitalBazaar(key.controller, new Ed25519Signature2018({ key }));
  },
  async Ed25519Signature2020() {
    const key = await multikey(Ed25519Multikey.generate());
    return digitalBazaar(key.controller, new Ed25519Signature2020({ signer: key.signer() }));
  },
  'eddsa-rdfc-2022': () => dataIntegrity(Ed25519Multikey.generate(), eddsaRdfc2022),
  'ecdsa-rdfc-2019 on P-256': () => dataIntegrity(EcdsaMultikey.generate({ curve: 'P-256' }), ecdsaRdfc2019),
  'ecdsa-rdfc-2019 on P-384': () => dataIntegrity(EcdsaMultikey.generate({ curve: 'P-384' }), ecdsaRdfc2019),
  'JsonWebSignature2020 with EdDSA': () => transmute('EdDSA'),
  'JsonWebSignature2020 with ES256': () => transmute('ES256'),
  'JsonWebSignature2020 with ES384': () => transmute('ES384'),
  'JsonWebSignature2020 with PS256': () => transmute('PS256'),
  EcdsaSecp256k1Signature2019: () => transmute('ES256K', 'EcdsaSecp256k1Signature2019'),
};
