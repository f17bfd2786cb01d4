import { readOnce, type CheckContext } from '../checks/context';
import { Findings, says, type Words } from '../checks/findings';
import { answerOrUnknown, parsedBody } from '../checks/references';
import { isObject, listOf, textOf } from '../json';
import type { DidDocument, JsonObject, PublicJwk } from '../records';
import { signerKey, signerKeysOf, type SignerKey } from '../signatures/signer-keys';
import type { KeySet } from './key-set';

const MEDIA_TYPES = 'application/did+json, application/did+ld+json, application/json';
const HOST = /^[a-z0-9]([a-z0-9.-]*[a-z0-9])?(:\d{1,5})?$/i;

/** Where a did:web keeps its document. */
export function didWebUrl(did: string): string | undefined {
  const [authority = '', ...path] = did.slice('did:web:'.length).split(':');
  const host = authority.replace(/%3a/i, ':');
  const isPlain = (segment: string) => segment !== '' && !/^(\.|%2e){1,2}$/i.test(segment);
  const url = `https://${host}/${path.length > 0 ? path.join('/') : '.well-known'}/did.json`;
  return HOST.test(host) && path.every(isPlain) && URL.canParse(url) ? url : undefined;
}

async function fetchObject(
  context: CheckContext,
  findings: Findings,
  url: string,
  what: Words,
  absence?: Words,
): Promise<JsonObject | undefined> {
  const reply = await context.evidence.request({ url, accept: MEDIA_TYPES });
  if (absence && reply.state === 'answered' && [404, 410].includes(reply.status))
    return void findings.fail('key', 'DID_NOT_FOUND', absence);
  const answer = answerOrUnknown(findings, reply, { check: 'key', what });
  if (!answer) return undefined;
  const body = readOnce(context, parsedBody, answer);
  return isObject(body)
    ? body
    : void findings.unknown('key', 'HOST_UNAVAILABLE', says`${what} could not be read: it is not a JSON object.`);
}

/** Where there is none, the `key` check says why. */
export async function resolveDidWeb(
  context: CheckContext,
  findings: Findings,
  did: string,
): Promise<DidDocument | undefined> {
  const url = didWebUrl(did);
  if (!url) return void findings.fail('key', 'DID_MALFORMED', says`The signer ${{ found: did }} names no web address.`);
  const what = says`The DID document of ${{ did }}`;
  const document = await fetchObject(context, findings, url, what, says`${what} is not on its host.`);
  if (!document || document.id === did) return document as DidDocument | undefined;
  if (typeof document.id !== 'string')
    return void findings.unknown('key', 'HOST_UNAVAILABLE', says`${what} could not be read: it has no id.`);
  const message = says`${what} is not on its host, which serves that of ${{ otherDid: document.id }}.`;
  return void findings.fail('key', 'DID_NOT_FOUND', message);
}

export async function didWebKeys(context: CheckContext, findings: Findings, did: string): Promise<KeySet | undefined> {
  const document = await resolveDidWeb(context, findings, did);
  const asNow = (key: SignerKey) => ((key.endsAt ?? Infinity) <= context.time ? { ...key, relationships: [] } : key);
  return document && { keys: readOnce(context, signerKeysOf, document).map(asNow) };
}

const keysOfSet = ({ keys }: JsonObject): SignerKey[] =>
  listOf(keys)
    .filter(isObject)
    .map((jwk) =>
      signerKey(textOf(jwk.kid), jwk.use === 'enc' ? [] : ['assertionMethod'], () => jwk as unknown as PublicJwk),
    );

/** An SD-JWT issuer that is an https URL publishes its keys at a well-known address. */
export async function issuerMetadataKeys(
  context: CheckContext,
  findings: Findings,
  issuer: string,
): Promise<KeySet | undefined> {
  const { origin, pathname } = new URL(issuer);
  const what = says`The metadata of the issuer ${{ url: issuer }}`;
  const url = `${origin}/.well-known/jwt-vc-issuer${pathname.replace(/\/$/, '')}`;
  const metadata = await fetchObject(context, findings, url, what);
  if (!metadata) return undefined;
  const setUrl = textOf(metadata.jwks_uri);
  if (metadata.issuer !== issuer || !(setUrl || isObject(metadata.jwks))) {
    return void findings.unknown('key', 'HOST_UNAVAILABLE', says`${what} names another issuer, or no keys.`);
  }
  const set = isObject(metadata.jwks)
    ? metadata.jwks
    : await fetchObject(context, findings, setUrl ?? '', says`The key set of ${{ url: issuer }}`);
  return set && { keys: readOnce(context, keysOfSet, set) };
}
