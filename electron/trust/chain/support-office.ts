import { readOnce, type CheckContext } from '../checks/context';
import { keysOf, type ListedKey } from '../did/document';
import { isLegalEntityDid } from '../did/ebsi';
import type { Credential } from '../formats/credential';
import { openPublished } from '../formats/open';
import { listOf } from '../json';
import { addressOf } from '../keys/address';
import { LIMITS } from '../limits';
import type { Attribute, DidDocument, PublicJwk } from '../records';
import { TIR_ADMIN_POLICIES, TYPES, withoutBaseTypes } from '../vocabulary';
import { readFiledBody } from './filed-body';
import { isSelfAttestation } from './rules';

export interface Signed {
  /** Of any revision of the attribute in which it is filed. */
  attributeId: string;
  body: Credential;
  /** Undefined unless the signature is good. */
  signingKey?: PublicJwk;
}

/** `unproven`: it has all the marks of the office, but nothing shows that it holds the office's key. */
export type OfficeProof = 'proven' | 'unproven' | 'no' | { unavailable: string };

/** The keys of a document that have an account on the ledger. */
export function ledgerKeysOf(document: DidDocument): { key: ListedKey; address: string }[] {
  return keysOf(document)
    .flatMap((key) => (key.method.publicKeyJwk?.crv === 'secp256k1' ? [{ key, jwk: key.method.publicKeyJwk }] : []))
    .filter(({ jwk: { x, y } }) => typeof x === 'string' && typeof y === 'string')
    .slice(0, LIMITS.keysTried)
    .map(({ key, jwk }) => ({ key, address: addressOf(jwk) }));
}

export const hasAdminPolicy = (policies: readonly string[]): boolean =>
  policies.some((name) => TIR_ADMIN_POLICIES.includes(name));

/** The keys of a document whose addresses hold an admin policy of the issuers registry. */
async function adminKeysOf(context: CheckContext, document: DidDocument) {
  const keys: ListedKey[] = [];
  let unavailable: string | undefined;
  for (const { key, address } of readOnce(context, ledgerKeysOf, document)) {
    const held = await context.evidence.policies(address);
    if (held.state === 'unavailable') unavailable = held.reason;
    else if (held.state === 'found' && hasAdminPolicy(held.value)) keys.push(key);
  }
  return { keys, unavailable };
}

function isAmong(keys: ListedKey[], jwk: PublicJwk | undefined): boolean {
  return keys.some(
    ({ method: { publicKeyJwk: own } }) => own?.crv === jwk?.crv && own?.x === jwk?.x && own?.y === jwk?.y,
  );
}

/** The registry takes a filing only in a transaction that a key which controls the DID has signed. */
function aloneControl(keys: ListedKey[], document: DidDocument): boolean {
  const controlling = keysOf(document).filter(({ relationships }) => relationships.includes('capabilityInvocation'));
  const isOwnController = listOf(document.controller).every((controller) => controller === document.id);
  const isAdmin = ({ id }: ListedKey) => keys.some((key) => key.id === id);
  return isOwnController && controlling.length > 0 && controlling.every(isAdmin);
}

/**
 * A root can file a self-attestation, and then leave the control of its DID to the office's key. What it cannot do is
 * become the DID that the profile names, or take back the authorisation that it filed before.
 */
async function proveByControl(context: CheckContext, did: string, attributeId: string): Promise<OfficeProof> {
  if (context.verifier.evidence.network.supportOffice !== undefined) return 'unproven';
  const history = await context.evidence.filings(did, attributeId);
  if (history.state === 'unavailable') return { unavailable: history.reason };
  return history.state === 'found' && readOnce(context, signersOf, history.value).every((one) => one === did)
    ? 'proven'
    : 'unproven';
}

const signersOf = (revisions: Attribute[]) => revisions.flatMap(({ body }) => readFiledBody(body)?.issuer ?? []);

const authorisesRootsOnly = ({ grants }: Credential): boolean =>
  grants.every(({ types }) => withoutBaseTypes(types).every((type) => type === TYPES.trustChain));

/** The self-attestation that a root's authorisation cites, if its issuer has filed it as a RootTAO. */
async function citedAttestation(context: CheckContext, { issuer = '', cited }: Credential) {
  const resource = cited
    .map((url) => context.verifier.locate(url))
    .find(
      ({ place, resource }) => place === 'here' && resource?.kind === 'attribute' && resource.did === issuer,
    )?.resource;
  if (resource?.kind !== 'attribute') return undefined;
  const answer = await context.evidence.filing(issuer, resource.id);
  if (answer.state === 'unavailable') return { unavailable: answer.reason };
  if (answer.state === 'absent' || answer.value.issuerType !== 'RootTAO' || answer.value.body === '') return undefined;
  const opened = await openPublished(context, answer.value.body);
  const isOwn = opened.kind === 'credential' && opened.credential.issuer === issuer;
  return isOwn && isSelfAttestation(opened.credential) ? { opened, attributeId: answer.value.hash } : undefined;
}

/**
 * Whether the body of a RootTAO attribute comes from the Support Office. The office is whoever holds a key with an
 * admin policy. Anyone can list that public key in a DID document, so only a signature by it counts: on the body, on the
 * self-attestation that the body cites, or on the transaction that filed that self-attestation.
 */
export async function proveSupportOffice(context: CheckContext, signed: Signed): Promise<OfficeProof> {
  const { body, signingKey } = signed;
  const { issuer = '' } = body;
  if (!isLegalEntityDid(issuer)) return 'no';
  const isAttestation = isSelfAttestation(body);
  const isToItself = body.holders.includes(issuer);
  const [document, attestation] = await Promise.all([
    context.evidence.didDocument(issuer),
    isToItself ? undefined : citedAttestation(context, body),
  ]);
  if (document.state !== 'found') return document.state === 'absent' ? 'no' : { unavailable: document.reason };
  const { keys, unavailable } = await adminKeysOf(context, document.value);
  const otherwise = (proof: OfficeProof): OfficeProof => (unavailable === undefined ? proof : { unavailable });
  if (keys.length === 0) return otherwise('no');
  if (isAmong(keys, signingKey) || issuer === context.verifier.evidence.network.supportOffice) return 'proven';

  const byControl = async ({ attributeId }: Pick<Signed, 'attributeId'>) =>
    aloneControl(keys, document.value) ? proveByControl(context, issuer, attributeId) : otherwise('unproven');
  // Control is the weakest proof, so it lets nobody attest.
  if (isAttestation) return authorisesRootsOnly(body) ? byControl(signed) : otherwise('unproven');
  if (!attestation) return otherwise('no');
  if (!attestation.opened) return { unavailable: attestation.unavailable };
  const proof = await byControl(attestation);
  return proof !== 'proven' && isAmong(keys, (await attestation.opened.checkProof(context)).key) ? 'proven' : proof;
}
