import { perObject } from '../cache';
import { legacyDidOf } from '../did/ebsi';
import { parseDid, type ParsedDid } from '../did/parse';
import type { OtherNetwork } from '../formats/opened';
import { publicJwkOf } from '../keys/jwk';
import { jwkOfMultikey } from '../keys/multikey';
import { quoted, shown } from '../verify/findings';
import type { Inquiry } from '../verify/inquiry';
import { registryUnavailable } from '../verify/references';
import type { Proof, Signer } from './check-proof';
import { signerKey, signerKeysOf, SIGNING, type SignerKey } from './signer-keys';

export interface KeySet {
  keys: SignerKey[];
  /** The DID is made from its one key, so no `kid` can mean another. */
  isOneKey?: boolean;
  /** The registry can say which keys it had at other moments. */
  hasHistory?: boolean;
}

const keyOfDid = perObject(({ key, fragment }: ParsedDid & { kind: 'key' }): KeySet => {
  const relationships = 'jwk' in key && key.jwk.use === 'enc' ? ['keyAgreement' as const] : SIGNING;
  return { keys: [signerKey(fragment, relationships, () => jwkOfMultikey(key))], isOneKey: true };
});

export function isWebAddress(signer: string): boolean {
  return /^https?:\/\//.test(signer) && URL.canParse(signer);
}

/** The signer's keys, from its DID alone. Where there are none, the `key` check says why. */
export function findKeys(
  inquiry: Inquiry,
  did: string,
  signer: Signer,
  proof: Proof,
  otherNetwork?: OtherNetwork,
): KeySet | undefined | Promise<KeySet | undefined> {
  const { purpose } = signer;
  if (isWebAddress(did)) {
    if (signer.hasMetadata) return import('./web').then((web) => web.issuerMetadataKeys(inquiry, did));
    const message = `The signer ${shown(did)} is a web address and not a DID, which is supported for SD-JWT only.`;
    return void inquiry.unknown('key', 'DID_METHOD_UNSUPPORTED', message);
  }
  if (!did.startsWith('did:') && URL.canParse(did)) {
    const message = `The signer ${shown(did)} is not a DID, and the token brings no certificate.`;
    return void inquiry.unknown('key', 'DID_METHOD_UNSUPPORTED', message);
  }
  const parsed = parseDid(did);
  switch (parsed.kind) {
    case 'key':
      return keyOfDid(parsed);
    case 'legal-entity':
      return registeredKeys(
        inquiry,
        did,
        purpose === 'authentication' ? inquiry.of.options.at : undefined,
        otherNetwork,
      );
    case 'legacy-person':
      return legacyKey(inquiry, did, parsed.thumbprint, proof);
    case 'web':
      return import('./web').then((web) => web.didWebKeys(inquiry, did));
    case 'elsi':
      return import('./elsi').then((elsi) => elsi.elsiKeys(inquiry, parsed.id, proof));
    case 'unsupported':
      return void inquiry.unknown(
        'key',
        'DID_METHOD_UNSUPPORTED',
        `The signer's keys cannot be found. ${parsed.reason}`,
      );
    case 'malformed':
      return void inquiry.fail(
        'key',
        'DID_MALFORMED',
        `The signer ${quoted(did)} is not a well-formed DID. ${parsed.reason}`,
      );
  }
}

async function registeredKeys(inquiry: Inquiry, did: string, at?: Date, otherNetwork?: OtherNetwork) {
  const answer = await inquiry.didDocument(did, at);
  if (answer.state === 'found' && answer.value.id === did)
    return { keys: signerKeysOf(answer.value), hasHistory: true };
  const reference = { check: 'key', what: `The DID document of ${did}` } as const;
  const network = otherNetwork?.();
  if (answer.state === 'found')
    registryUnavailable(inquiry, 'The registry answered with that of another DID.', reference);
  else if (answer.state === 'unavailable') registryUnavailable(inquiry, answer.reason, reference);
  else if (network) {
    const message = `The token belongs to another network, ${shown(network)}, and ${did} is not registered on this one.`;
    inquiry.unknown('key', 'OTHER_NETWORK', message);
  } else inquiry.fail('key', 'DID_NOT_FOUND', `${did} is not in the DID Registry.`);
  return undefined;
}

// The one case in which a key from the header counts: the DID is that key's thumbprint.
function legacyKey(inquiry: Inquiry, did: string, thumbprint: string, { header }: Proof): KeySet | undefined {
  inquiry.warn('LEGACY_DID', 'The signer is a natural person with a legacy did:ebsi, which no registry holds.');
  try {
    const jwk = publicJwkOf(header?.jwk);
    if (legacyDidOf(jwk) === did)
      return { keys: [signerKey(thumbprint, ['authentication'], () => jwk)], isOneKey: true };
    inquiry.fail(
      'key',
      'KEY_FOREIGN',
      "The key in the header is not the one that the signer's DID was made from.",
      'header.jwk',
    );
  } catch {
    inquiry.fail(
      'key',
      'KEY_NOT_FOUND',
      'A legacy did:ebsi must bring its key in the header, and this has none.',
      'header.jwk',
    );
  }
  return undefined;
}
