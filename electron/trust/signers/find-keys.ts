import { orNothing } from '@shared/errors';
import { loadCertificates } from '../certificates/load';
import { readOnce, type CheckContext } from '../checks/context';
import { Findings, says, type Words } from '../checks/findings';
import { registryUnavailable } from '../checks/references';
import { legacyDidOf } from '../did/ebsi';
import { publicJwkOf } from '../keys/jwk';
import type { Proof } from '../signatures/proof';
import { signerKey, signerKeysOf } from '../signatures/signer-keys';
import { legacyPerson, notADid, readDid } from './dids';
import type { KeySet, Signer } from './key-set';
import { didWebKeys, issuerMetadataKeys } from './web';

export function isWebAddress(signer: string): boolean {
  return /^https?:\/\//.test(signer) && URL.canParse(signer);
}

/** The signer's keys, from its DID alone. Where there are none, the `key` check says why. */
export function findKeys(
  context: CheckContext,
  findings: Findings,
  did: string,
  signer: Signer,
  proof: Proof,
  otherNetwork?: OtherNetwork,
): KeySet | undefined | Promise<KeySet | undefined> {
  const unsupported = (words: Words) => void findings.unknown('key', 'DID_METHOD_UNSUPPORTED', words);
  if (isWebAddress(did)) {
    if (signer.hasMetadata) return issuerMetadataKeys(context, findings, did);
    return unsupported(
      says`The signer ${{ url: did }} is a web address and not a DID, which is supported for SD-JWT only.`,
    );
  }
  if (!did.startsWith('did:') && URL.canParse(did))
    return unsupported(says`The signer ${{ url: did }} is not a DID, and the token brings no certificate.`);
  const parsed = readDid(context, did);
  switch (parsed.kind) {
    case 'key':
      return parsed.keySet;
    case 'legal-entity':
      return registeredKeys(context, findings, did, signer, otherNetwork);
    case 'legacy-person':
      return legacyKey(findings, did, parsed.thumbprint, proof);
    case 'web':
      return didWebKeys(context, findings, did);
    case 'elsi':
      return loadCertificates().then(({ elsiKeys }) => elsiKeys(context, findings, parsed.id, proof));
    case 'unsupported':
      return unsupported(says`The signer's keys cannot be found. ${parsed.reason}`);
    case 'malformed':
      return void findings.fail('key', 'DID_MALFORMED', notADid('signer', did, parsed.reason));
  }
}

async function registeredKeys(
  context: CheckContext,
  findings: Findings,
  did: string,
  { purpose }: Signer,
  otherNetwork?: OtherNetwork,
) {
  const at = purpose === 'authentication' ? context.options.at : undefined;
  const answer = await context.evidence.didDocument(did, at);
  if (answer.state === 'found' && answer.value.id === did)
    return { keys: readOnce(context, signerKeysOf, answer.value), document: answer.value };
  const reference = { check: 'key', what: says`The DID document of ${{ did }}` } as const;
  const network = otherNetwork?.();
  if (answer.state === 'found')
    registryUnavailable(findings, 'The registry answered with that of another DID.', reference);
  else if (answer.state === 'unavailable') registryUnavailable(findings, answer.reason, reference);
  else if (network) {
    const message = says`The token belongs to another network, ${{ network }}, and ${{ did }} is not registered on this one.`;
    findings.unknown('key', 'OTHER_NETWORK', message);
  } else findings.fail('key', 'DID_NOT_FOUND', says`${{ did }} is not in the DID Registry.`);
  return undefined;
}

// The one case in which a key from the header counts: the DID is that key's thumbprint.
function legacyKey(findings: Findings, did: string, thumbprint: string, { header }: Proof): KeySet | undefined {
  findings.warn('LEGACY_DID', legacyPerson('signer'));
  const jwk = orNothing(() => publicJwkOf(header?.jwk));
  if (!jwk) {
    const message = 'A legacy did:ebsi must bring its key in the header, and this has none.';
    return void findings.fail('key', 'KEY_NOT_FOUND', message, 'header.jwk');
  }
  if (legacyDidOf(jwk) === did) return { keys: [signerKey(thumbprint, ['authentication'], () => jwk)], isOneKey: true };
  const message = "The key in the header is not the one that the signer's DID was made from.";
  return void findings.fail('key', 'KEY_FOREIGN', message, 'header.jwk');
}

/** Where a token says it belongs, if that is not here. It is worked out only to explain an unknown signer. */
export type OtherNetwork = () => string | undefined;
