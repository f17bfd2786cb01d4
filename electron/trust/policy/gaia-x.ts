import canonicalize from 'canonicalize';
import { withoutTrailingSlash } from '@shared/text';
import type { Chain } from '../certificates/find-anchor';
import { loadCertificates } from '../certificates/load';
import { readOnce, type CheckContext } from '../checks/context';
import { Findings, says, type Words } from '../checks/findings';
import { answerOrUnknown } from '../checks/references';
import { keysOf } from '../did/document';
import type { OutsideAnswer } from '../evidence';
import { listOf, parseJson, textOf, valueAt } from '../json';
import { LIMITS } from '../limits';
import type { JsonObject, PublicJwk } from '../records';
import { sha256 } from '../sha256';
import { resolveDidWeb } from '../signers/web';
import type { Candidate } from './candidate';

const CHAIN_MEDIA = 'application/pem-certificate-chain, text/plain, */*';

const isSameKey = (a: PublicJwk | undefined, b: PublicJwk) =>
  (['kty', 'crv', 'x', 'y', 'n', 'e'] as const).every((name) => a?.[name] === b[name]);

/** The registry knows the certificate chain that the signing key names, and that chain is for this very key. */
export async function checkGaiaXParticipant(
  context: CheckContext,
  registryUrl: string,
  { opened, integrity }: Candidate,
): Promise<Findings> {
  const findings = new Findings();
  const { issuer = '' } = opened.credential;
  const registry = says`The Gaia-X registry ${{ url: registryUrl }}`;
  const refuse = (message: Words) => findings.fail('policy', 'ISSUER_NOT_TRUSTED', message);
  if (!issuer.startsWith('did:web:')) return refuse(says`${registry} knows only did:web issuers.`);
  const { key } = await integrity;
  const document = key && (await resolveDidWeb(context, new Findings(), issuer));
  if (!key || !document) {
    const message = says`${registry} was not asked, as the issuer's key is not proven.`;
    return findings.unknown('policy', 'HOST_UNAVAILABLE', message);
  }
  const listed = keysOf(document).find(({ method }) => isSameKey(method.publicKeyJwk, key))?.method.publicKeyJwk;
  const uri = textOf((listed as JsonObject | undefined)?.x5u);
  if (!uri) return refuse("The issuer's key names no certificate chain (x5u) for the Gaia-X registry to check.");

  const ask = (route: string, body: JsonObject) =>
    context.evidence.request({
      url: `${withoutTrailingSlash(registryUrl)}/v2/api/trustAnchor/${route}`,
      accept: 'application/json',
      body,
      configured: true,
    });
  if (!isAccepted(findings, registry, await ask('chain/file', { uri }), [400, 404, 409, 422])) return findings;

  // Anyone can name the chain of a real participant.
  const reply = await context.evidence.request({ url: uri, accept: CHAIN_MEDIA });
  const chain = answerOrUnknown(findings, reply, { check: 'policy', what: "The issuer's certificate chain" });
  if (!chain) return findings;
  const { jwkOfCertificate, pemOf } = await loadCertificates();
  const certificates = await readOnce(context, certificatesIn, chain);
  const [certificate] = certificates;
  if (!certificate) {
    const message = "The issuer's certificate chain could not be read: it is not in PEM.";
    return findings.unknown('policy', 'HOST_UNAVAILABLE', message);
  }
  if (!isSameKey(jwkOfCertificate(certificate), key))
    return refuse("The certificate that the issuer names is for someone else's key.");

  // The issuer's host may have shown the registry another chain. So it is given this one, if it has the route for that.
  const certs = certificates.map((one) => one && pemOf(one).replaceAll('\n', '')).join('');
  const second = await ask('chain', { certs });
  const lacksRoute = second.state === 'answered' && [404, 405, 501].includes(second.status);
  if (!lacksRoute && !isAccepted(findings, registry, second, [409])) return findings;
  const others = certificates.slice(1, LIMITS.certificates).filter((one) => one !== undefined);
  const sound = await checkCertificates(context, [certificate, ...others]);
  return sound.otherwisePass('policy', says`${registry} trusts the issuer's certificate chain.`);
}

const certificatesIn = async ({ body }: { body: string }) => (await loadCertificates()).readPem(body);

/** The registry vouches for where the chain ends. Its links, dates and revocations are judged as for any other. */
async function checkCertificates(context: CheckContext, chain: Chain): Promise<Findings> {
  const { brokenLink, checkRevocation, pathFault, pathTo } = await loadCertificates();
  const paths = await Promise.all(chain.map((end) => pathTo(context, end, chain)).filter((path) => path !== undefined));
  const path = paths.reduce((longest, one) => (one.certificates.length > longest.certificates.length ? one : longest));
  const fault = brokenLink(context, chain) ?? pathFault(path, context.time);
  if (fault) return new Findings()[fault.status]('policy', fault.code, fault.message);
  return checkRevocation(context, path, { check: 'policy' });
}

/** Records why, if it is not. `refusals` are the statuses by which the registry says no. */
function isAccepted(findings: Findings, registry: Words, answer: OutsideAnswer, refusals: number[]): boolean {
  const body = answer.state === 'answered' ? parseJson(answer.body) : undefined;
  if (answer.state === 'answered' && (refusals.includes(answer.status) || valueAt(body, 'result') === false)) {
    findings.fail('policy', 'ISSUER_NOT_TRUSTED', says`${registry} does not trust the issuer's certificate chain.`);
    return false;
  }
  const text = answerOrUnknown(findings, answer, { check: 'policy', what: registry })?.body;
  // The status is the answer, but a web page with that status is not from a registry.
  const isPage = Boolean(text) && body === undefined;
  if (isPage) findings.unknown('policy', 'HOST_UNAVAILABLE', says`${registry} did not answer with JSON.`);
  return text !== undefined && !isPage;
}

export async function checkComplianceIssuer(context: CheckContext, url: string, issuer: string): Promise<Findings> {
  const findings = new Findings();
  const what = says`The list of compliance issuers at ${{ url }}`;
  const answer = await context.evidence.request({ url, accept: 'application/json', configured: true });
  const text = answerOrUnknown(findings, answer, { check: 'policy', what })?.body;
  if (text === undefined) return findings;
  const issuers = parseJson(text);
  if (!Array.isArray(issuers)) findings.unknown('policy', 'HOST_UNAVAILABLE', says`${what} is not a list of DIDs.`);
  else if (issuers.includes(issuer)) findings.pass('policy', says`${what} holds the issuer.`);
  else findings.fail('policy', 'ISSUER_NOT_TRUSTED', says`${what} does not hold the issuer ${{ did: issuer }}.`);
  return findings;
}

/** Another credential in the presentation vouches for exactly this one, by its id and the hash of its content. */
export async function checkComplianceCredential(
  issuers: string[],
  { opened, siblings = [] }: Candidate,
): Promise<Findings> {
  const findings = new Findings();
  const { id, document, issuer } = opened.credential;
  const integrity = `sha256-${sha256(canonicalize(document) ?? '')}`;
  const covers = (subject: JsonObject) =>
    listOf(subject.type).includes('gx:compliance') &&
    id !== undefined &&
    subject.id === id &&
    subject['gx:integrity'] === integrity;
  // Nobody vouches for themselves, unless the policy names them.
  const mayVouch = (other = '') => (issuers.length > 0 ? issuers.includes(other) : other !== issuer);

  let isUncertain = false;
  for (const { opened: other, integrity: checking } of siblings) {
    if (!other.credential.subjects.some(covers) || !mayVouch(other.credential.issuer)) continue;
    const { verdict } = (await checking).findings;
    if (verdict === 'valid')
      return findings.pass('policy', says`A compliance credential from ${{ by: other.credential.issuer }} covers it.`);
    isUncertain ||= verdict === 'undetermined';
  }
  if (isUncertain)
    findings.unknown('policy', 'COMPLIANCE_MISSING', 'The compliance credential that covers it could not be checked.');
  else
    findings.fail('policy', 'COMPLIANCE_MISSING', 'No sound compliance credential from an accepted issuer covers it.');
  return findings;
}
