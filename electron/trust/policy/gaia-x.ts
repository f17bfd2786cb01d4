import { createHash } from 'node:crypto';
import canonicalize from 'canonicalize';
import type { Chain } from '../certificates/find-anchor';
import { keysOf } from '../did/document';
import type { OutsideAnswer } from '../evidence';
import { listOf, parseJson, textOf, valueAt } from '../json';
import { LIMITS } from '../limits';
import type { JsonObject, PublicJwk } from '../records';
import { resolveDidWeb } from '../signers/web';
import { shown } from '../verify/findings';
import type { Inquiry } from '../verify/inquiry';
import { bodyOrUnknown } from '../verify/references';
import type { Candidate } from './apply-policy';
import { withoutSlash } from './lists';

const isSameKey = (a: PublicJwk | undefined, b: PublicJwk) =>
  (['kty', 'crv', 'x', 'y', 'n', 'e'] as const).every((name) => a?.[name] === b[name]);

/** The registry knows the certificate chain that the signing key names, and that chain is for this very key. */
export async function checkGaiaXParticipant(
  inquiry: Inquiry,
  registryUrl: string,
  { opened, signingKey }: Candidate,
): Promise<void> {
  const { issuer = '' } = opened.credential;
  const registry = `The Gaia-X registry ${shown(registryUrl)}`;
  const refuse = (message: string) => inquiry.fail('policy', 'ISSUER_NOT_TRUSTED', message);
  if (!issuer.startsWith('did:web:')) return refuse(`${registry} knows only did:web issuers.`);
  const key = await signingKey;
  const document = key && (await resolveDidWeb(inquiry.aside(), issuer));
  if (!key || !document)
    return inquiry.unknown(
      'policy',
      'HOST_UNAVAILABLE',
      `${registry} was not asked, as the issuer's key is not proven.`,
    );
  const listed = keysOf(document).find(({ method }) => isSameKey(method.publicKeyJwk, key))?.method.publicKeyJwk;
  const uri = textOf((listed as JsonObject | undefined)?.x5u);
  if (!uri) return refuse("The issuer's key names no certificate chain (x5u) for the Gaia-X registry to check.");

  const ask = (route: string, body: JsonObject) =>
    inquiry.request({
      url: `${withoutSlash(registryUrl)}/v2/api/trustAnchor/${route}`,
      accept: 'application/json',
      body,
      configured: true,
    });
  if (!isAccepted(inquiry, registry, await ask('chain/file', { uri }), [400, 404, 409, 422])) return;

  // Anyone can name the chain of a real participant.
  const chain = await inquiry.request({ url: uri, accept: 'application/pem-certificate-chain, text/plain, */*' });
  const pem = bodyOrUnknown(inquiry, chain, { check: 'policy', what: "The issuer's certificate chain" });
  if (pem === undefined) return;
  const { jwkOfCertificate, pemOf, readPem } = await import('../certificates/certificate');
  const certificates = readPem(pem);
  const [certificate] = certificates;
  if (!certificate)
    return inquiry.unknown(
      'policy',
      'HOST_UNAVAILABLE',
      "The issuer's certificate chain could not be read: it is not in PEM.",
    );
  if (!isSameKey(jwkOfCertificate(certificate), key))
    return refuse("The certificate that the issuer names is for someone else's key.");

  // The issuer's host may have shown the registry another chain. So it is given this one, if it has the route for that.
  const certs = certificates.map((one) => one && pemOf(one).replaceAll('\n', '')).join('');
  const second = await ask('chain', { certs });
  const lacksRoute = second.state === 'answered' && [404, 405, 501].includes(second.status);
  if (!lacksRoute && !isAccepted(inquiry, registry, second, [409])) return;
  const others = certificates.slice(1, LIMITS.certificates).filter((one) => one !== undefined);
  if (await isSoundChain(inquiry, [certificate, ...others]))
    inquiry.pass('policy', `${registry} trusts the issuer's certificate chain.`);
}

/** The registry vouches for where the chain ends. Its links, dates and revocations are judged as for any other. */
async function isSoundChain(inquiry: Inquiry, chain: Chain): Promise<boolean> {
  const [{ brokenLink, pathFault, pathTo }, { checkRevocation }] = await Promise.all([
    import('../certificates/path'),
    import('../certificates/revocation'),
  ]);
  const paths = await Promise.all(chain.map((end) => pathTo(end, chain)).filter((path) => path !== undefined));
  const path = paths.reduce((longest, one) => (one.certificates.length > longest.certificates.length ? one : longest));
  const fault = brokenLink(chain) ?? pathFault(path, inquiry.of.time);
  if (fault) inquiry[fault.status]('policy', fault.code, fault.message);
  return !fault && checkRevocation(inquiry, path, { check: 'policy' });
}

/** Records why, if it is not. `refusals` are the statuses by which the registry says no. */
function isAccepted(inquiry: Inquiry, registry: string, answer: OutsideAnswer, refusals: number[]): boolean {
  const body = answer.state === 'answered' ? parseJson(answer.body) : undefined;
  if (answer.state === 'answered' && (refusals.includes(answer.status) || valueAt(body, 'result') === false)) {
    inquiry.fail('policy', 'ISSUER_NOT_TRUSTED', `${registry} does not trust the issuer's certificate chain.`);
    return false;
  }
  const text = bodyOrUnknown(inquiry, answer, { check: 'policy', what: registry });
  // The status is the answer, but a web page with that status is not from a registry.
  const isPage = Boolean(text) && body === undefined;
  if (isPage) inquiry.unknown('policy', 'HOST_UNAVAILABLE', `${registry} did not answer with JSON.`);
  return text !== undefined && !isPage;
}

export async function checkComplianceIssuer(inquiry: Inquiry, url: string, issuer: string): Promise<void> {
  const what = `The list of compliance issuers at ${shown(url)}`;
  const text = bodyOrUnknown(inquiry, await inquiry.request({ url, accept: 'application/json', configured: true }), {
    check: 'policy',
    what,
  });
  if (text === undefined) return;
  const issuers = parseJson(text);
  if (!Array.isArray(issuers)) inquiry.unknown('policy', 'HOST_UNAVAILABLE', `${what} is not a list of DIDs.`);
  else if (issuers.includes(issuer)) inquiry.pass('policy', `${what} holds the issuer.`);
  else inquiry.fail('policy', 'ISSUER_NOT_TRUSTED', `${what} does not hold the issuer ${shown(issuer)}.`);
}

/** Another credential in the presentation vouches for exactly this one, by its id and the hash of its content. */
export async function checkComplianceCredential(
  inquiry: Inquiry,
  issuers: string[],
  { opened, siblings }: Candidate,
): Promise<void> {
  const { id, document, issuer } = opened.credential;
  const integrity = `sha256-${createHash('sha256')
    .update(canonicalize(document) ?? '')
    .digest('hex')}`;
  const covers = (subject: JsonObject) =>
    listOf(subject.type).includes('gx:compliance') &&
    id !== undefined &&
    subject.id === id &&
    subject['gx:integrity'] === integrity;
  // Nobody vouches for themselves, unless the policy names them.
  const mayVouch = (other = '') => (issuers.length > 0 ? issuers.includes(other) : other !== issuer);

  let isUncertain = false;
  for (const { opened: other, ownVerdict } of siblings) {
    if (!other.credential.subjects.some(covers) || !mayVouch(other.credential.issuer)) continue;
    const verdict = await ownVerdict;
    if (verdict === 'valid')
      return inquiry.pass('policy', `A compliance credential from ${shown(other.credential.issuer)} covers it.`);
    isUncertain ||= verdict === 'undetermined';
  }
  if (isUncertain)
    inquiry.unknown('policy', 'COMPLIANCE_MISSING', 'The compliance credential that covers it could not be checked.');
  else
    inquiry.fail('policy', 'COMPLIANCE_MISSING', 'No sound compliance credential from an accepted issuer covers it.');
}
