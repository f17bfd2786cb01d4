import { orNothing } from '@shared/errors';
import { readOnce, type CheckContext } from '../checks/context';
import { Findings, says, type Words } from '../checks/findings';
import { answerOrUnknown, type Reference } from '../checks/references';
import { secondsOf } from '../time';
import { nameOf, type Certificate } from './certificate';
import { crlSources } from './crl';
import { ocspSources } from './ocsp';
import type { Path } from './path';
import type { RevocationSource, CertStatus } from './revocation-source';

type Place = Omit<Reference, 'what'>;

const ON_HOLD = 6;
const MOST_SOURCES = 4;
const CLOCK_TOLERANCE_SECONDS = 300;
/** For a statement that does not say when the next is due. */
const FRESH_SECONDS = 24 * 3600;

const readingSafely = (source: RevocationSource): RevocationSource => ({
  ...source,
  read: (...given) => orNothing(() => source.read(...given)) ?? 'sent something that cannot be read',
});

const sourcesOf = ({ certificates }: Path) =>
  certificates.slice(0, -1).map((certificate, index) => {
    const issuer = certificates[index + 1] as Certificate;
    const named = [...ocspSources(certificate, issuer), ...crlSources(certificate, issuer)];
    const sources = named
      .filter(({ request }) => /^https?:/i.test(request.url))
      .slice(0, MOST_SOURCES)
      .map(readingSafely);
    return { certificate, sources, namesSource: named.length > 0 };
  });

/**
 * Finds no fault unless a certificate below the anchor was revoked at the judged moment, or that is not known.
 * Only a path that ends at an anchor is asked about, so a stranger's certificate sends us nowhere.
 */
export async function checkRevocation(context: CheckContext, path: Path, place: Place): Promise<Findings> {
  const findings = new Findings();
  const links = readOnce(context, sourcesOf, path);
  const [signer] = links;
  if (!signer?.namesSource) {
    const why = signer ? 'names no revocation list or OCSP responder' : 'is itself the trust anchor';
    const message = `The signer's certificate ${why}, so whether it was revoked was not checked.`;
    findings.warn('REVOCATION_UNCHECKED', message, place.field);
  }
  const outcomes = await Promise.all(
    links
      .filter(({ namesSource }) => namesSource)
      .map(({ certificate, sources }) => askAbout(context, certificate, sources, place)),
  );
  return findings.adopt(...outcomes);
}

/** The first usable statement decides. */
async function askAbout(context: CheckContext, certificate: Certificate, sources: RevocationSource[], place: Place) {
  const { check, field } = place;
  const gaps = new Findings();
  for (const source of sources) {
    const what = says`The ${source.what} for the certificate of ${nameOf(certificate)}`;
    const reply = await context.evidence.request({ ...source.request, binary: true, isSelfProving: true });
    const answer = answerOrUnknown(gaps, reply, { ...place, what }, 'REVOCATION_UNAVAILABLE');
    if (!answer) continue;
    const statement = readOnce(context, source.read, answer);
    const outcome = typeof statement === 'string' ? statement : judge(context, certificate, statement, place);
    if (outcome instanceof Findings) return outcome;
    gaps.unknown(check, 'REVOCATION_UNAVAILABLE', says`${what} ${outcome}.`, field);
  }
  if (sources.length === 0) {
    const message = says`The certificate of ${nameOf(certificate)} names its revocation list by no web address.`;
    gaps.unknown(check, 'REVOCATION_UNAVAILABLE', message, field);
  }
  return gaps;
}

function judge(context: CheckContext, certificate: Certificate, statement: CertStatus, place: Place): Findings | Words {
  const { thisUpdate, nextUpdate = thisUpdate + FRESH_SECONDS, revocation } = statement;
  const { time, options } = context;
  const now = secondsOf(options.now);
  const findings = new Findings();
  const isFresh = nextUpdate + CLOCK_TOLERANCE_SECONDS >= Math.min(time, now);
  const isOnHold = revocation?.reason === ON_HOLD;
  // A revocation is for good, however old the news. A hold may have been lifted.
  if (!isFresh && (!revocation || isOnHold)) return says`is out of date since ${{ since: nextUpdate }}`;
  if (revocation) {
    const state = isOnHold ? 'suspended' : 'revoked';
    const message = says`The certificate of ${nameOf(certificate)} was ${state} at ${{ since: revocation.since }}.`;
    if (revocation.since <= time || !options.at)
      findings.fail(place.check, 'CERTIFICATE_REVOKED', message, place.field);
    else findings.warn('REVOKED_SINCE', says`${message} That is after the judged moment.`, place.field);
    return findings;
  }
  if (thisUpdate > now + CLOCK_TOLERANCE_SECONDS) return says`is dated in the future, at ${{ date: thisUpdate }}`;
  // An issuer may forget a certificate once it has expired (RFC 5280, 3.3).
  return thisUpdate > certificate.notAfter ? 'dates from after its expiry, and may have left it out' : findings;
}
