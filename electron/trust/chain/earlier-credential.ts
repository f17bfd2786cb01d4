import type { FindingCode } from '@shared/findings';
import type { ChainLink, Check } from '@shared/report';
import type { CheckContext } from '../checks/context';
import { CLOCK_TOLERANCE } from '../checks/dates';
import { Findings, messageAndFacts, says, type Worded, type Words } from '../checks/findings';
import type { OpenedCredential } from '../formats/opened';
import { dateProofOf, type DateProof } from '../signers/date-proof';
import type { JudgedChain } from '../verifier-options';
import { describeLapse, type Lapse } from './lapse';
import { nameOfLink, pathWhenIssued } from './walk';
import { examineWhenIssued, type Issued } from './when-issued';

const IN_GOOD_STANDING: (FindingCode | undefined)[] = ['ACCREDITATION_RETIRED', 'ACCREDITATION_EXPIRED'];
const MAY_BE_BACKDATED = 'An issuer that has kept its key can still sign with an earlier date.';

const endedWell = ({ code }: Check): boolean => IN_GOOD_STANDING.includes(code);

/** A bit in a status list has no date, so without a statement beside it, it reaches all the way back. */
function mayNotReachBack(check: Check, { issuerType, ending }: ChainLink): boolean {
  if (check.code === 'ACCREDITATION_SUSPENDED') return ending?.since !== undefined;
  return endedWell(check) || (check.code === 'ACCREDITATION_REVOKED' && issuerType === 'Revoked');
}

const failuresOf = ({ checks }: Pick<JudgedChain, 'checks'>): Check[] =>
  checks.filter(({ status }) => status === 'fail');

const passesButForDate = ({ status, code }: Check): boolean => status === 'pass' || code === 'ACCREDITATION_UNDATED';

const endsOf = (links: ChainLink[]): number[] =>
  links.flatMap(({ ending, validUntil }) => [ending?.since ?? [], validUntil ?? []].flat()).map(Date.parse);

/** What no link shows alone. */
function faultBetween(chain: ChainLink[]): Check | undefined {
  const fault = (code: FindingCode, words: Words) => new Findings().fail('accreditation', code, words).checks[0];
  // Whoever took over an accreditor could also have rewritten what it stated about the organisations below it.
  const takenOver = chain.filter(({ ending }) => ending?.kind === 'compromised').map(({ did }) => did);
  const doubted = chain.find(({ ending }) => ending && takenOver.includes(ending.by));
  if (doubted) {
    const message = says`The accreditation of ${{ did: doubted.did }} has ended, and only a compromised accreditor says how.`;
    return fault('ACCREDITATION_REVOKED', message);
  }
  // The allowance for the issuer's clock must not admit what an accreditor signed after its own end.
  const late = chain.find(
    ({ filedAt }, index) => filedAt && Date.parse(filedAt) > Math.min(...endsOf(chain.slice(index + 1))),
  );
  if (!late) return undefined;
  const message = says`The accreditation of ${{ did: late.did }} reached the ledger at ${{ date: late.filedAt }}, after one above it had ended.`;
  return fault('NOT_ACCREDITED_WHEN_ISSUED', message);
}

async function chainWhenIssued(context: CheckContext, opened: OpenedCredential, issued: Issued): Promise<JudgedChain> {
  const then = await pathWhenIssued(context, opened.credential, (name) => examineWhenIssued(context, name, issued));
  const fault = faultBetween(then.chain);
  if (!fault) return then;
  return { ...then, verdict: 'invalid', checks: [...then.checks, fault] };
}

async function describeDate({ chain }: JudgedChain, issued: Issued): Promise<{ isProven: boolean; text: Words }> {
  const { knownAt = Infinity } = await issued.proof();
  const isProven = knownAt * 1000 < Math.min(...endsOf(chain));
  const text = isProven
    ? says`A timestamp on the ledger proves that the credential existed at ${{ timestamp: knownAt }}.`
    : says`The credential's date, ${{ issuedAt: issued.at }}, is its issuer's own word.`;
  return { isProven, text };
}

/** Nothing is wrong today but endings that may leave earlier credentials standing. */
function hasOnlyEnded(today: JudgedChain, acceptsEarlier: boolean): boolean {
  const endings = today.chain.flatMap((link) => failuresOf(link).filter((check) => mayNotReachBack(check, link)));
  return failuresOf(today).every((check) => endings.includes(check) && (acceptsEarlier || endedWell(check)));
}

/** One of today's failures, with the news that the chain was sound at the credential's date. */
function endedSince(failure: Check, today: JudgedChain, then: JudgedChain, date: Words): Worded {
  const height = today.chain.findIndex(({ checks }) => checks.includes(failure));
  const link = today.chain[height] as ChainLink;
  const caveat = then.verdict === 'valid' ? '' : ', by a term that no log of the ledger dates';
  const what = nameOfLink('credential', link, height);
  const lapse = describeLapse(what, failure.code as Lapse, link, `; accredited when issued${caveat}`);
  return messageAndFacts(says`${lapse} ${date}`);
}

async function refusedThoughSound(today: JudgedChain, then: JudgedChain, issued: Issued): Promise<JudgedChain> {
  const { text } = await describeDate(then, issued);
  const noted = (one: Check) => (one.status === 'fail' ? { ...one, ...endedSince(one, today, then, text) } : one);
  return { ...today, checks: today.checks.map(noted) };
}

async function acceptedThoughEnded(today: JudgedChain, then: JudgedChain, issued: Issued): Promise<JudgedChain> {
  const { text, isProven } = await describeDate(then, issued);
  const [first] = failuresOf(today);
  const warnings = [...then.warnings];
  if (first) warnings.push({ code: 'ENDED_SINCE', ...endedSince(first, today, then, text) });
  if (!isProven) warnings.push({ code: 'DATE_UNPROVEN', message: MAY_BE_BACKDATED });
  return { ...then, warnings };
}

/**
 * How a credential stands whose chain has changed since its date. Under `acceptsEarlier` the chain of that date decides;
 * otherwise `today` does, and only says if it was sound.
 */
export async function judgeEarlier(
  context: CheckContext,
  opened: OpenedCredential,
  today: JudgedChain,
  acceptsEarlier: boolean,
): Promise<JudgedChain> {
  const { issuedAt, validity } = opened.credential;
  const at = issuedAt ?? validity.from?.seconds;
  if (at === undefined || today.verdict === 'undetermined') return today;
  let proof: Promise<DateProof> | undefined;
  const issued: Issued = { at, proof: () => (proof ??= dateProofOf(context, opened.token)) };
  const chainThen = () => chainWhenIssued(context, opened, issued);

  if (today.verdict === 'valid') {
    const predatesTerm = (at + CLOCK_TOLERANCE) * 1000 < Date.parse(today.chain[0]?.validFrom ?? '');
    const then = acceptsEarlier && predatesTerm ? await chainThen() : today;
    // An accreditor in good standing vouches for the earlier term, so it needs no date.
    const [link] = then.chain;
    return link?.accreditedBy === today.chain[0]?.accreditedBy && link?.checks.every(passesButForDate) ? today : then;
  }

  if (!hasOnlyEnded(today, acceptsEarlier) || at > context.time + CLOCK_TOLERANCE) return today;
  const then = await chainThen();
  if (acceptsEarlier && then.verdict !== 'valid') return then;
  if (!then.checks.every(passesButForDate)) return today;
  return acceptsEarlier ? acceptedThoughEnded(today, then, issued) : refusedThoughSound(today, then, issued);
}
