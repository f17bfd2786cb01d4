import type { FindingCode } from '@shared/findings';
import type { ChainLink, Check, Warning } from '@shared/report';
import type { CheckContext } from '../checks/context';
import { CLOCK_TOLERANCE } from '../checks/dates';
import { Findings, messageAndFacts, says, type Words } from '../checks/findings';
import type { OpenedCredential } from '../formats/opened';
import { dateProofOf, type DateProof } from '../signers/date-proof';
import type { JudgedChain } from '../verifier-options';
import { describeLapse, type Lapse } from './lapse';
import { nameOfLink, pathWhenIssued } from './walk';
import { examineWhenIssued, type Issued } from './when-issued';

const IN_GOOD_STANDING: (FindingCode | undefined)[] = ['ACCREDITATION_RETIRED', 'ACCREDITATION_EXPIRED'];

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

  if (today.verdict === 'valid') {
    const predates = (at + CLOCK_TOLERANCE) * 1000 < Date.parse(today.chain[0]?.validFrom ?? '');
    const then = acceptsEarlier && predates ? await chainWhenIssued(context, opened, issued) : today;
    // An accreditor in good standing vouches for the earlier term, so it needs no date.
    return then.chain[0]?.checks.every(passesButForDate) ? today : then;
  }

  const failures = failuresOf(today);
  const endings = today.chain.flatMap((link) => failuresOf(link).filter((check) => mayNotReachBack(check, link)));
  const hasOnlyEnded = failures.every((check) => endings.includes(check) && (acceptsEarlier || endedWell(check)));
  if (!hasOnlyEnded || at > context.time + CLOCK_TOLERANCE) return today;
  const then = await chainWhenIssued(context, opened, issued);
  if (acceptsEarlier && then.verdict !== 'valid') return then;
  if (!then.checks.every(passesButForDate)) return today;

  const date = await describeDate(then, issued);
  const caveat = then.verdict === 'valid' ? '' : ', by a term that no log of the ledger dates';
  const noted = (check: Check) => {
    const height = today.chain.findIndex(({ checks }) => checks.includes(check));
    const link = today.chain[height] as ChainLink;
    const what = nameOfLink('credential', link, height);
    const lapse = describeLapse(what, check.code as Lapse, link, `; accredited when issued${caveat}`);
    return messageAndFacts(says`${lapse} ${date.text}`);
  };
  if (!acceptsEarlier)
    return { ...today, checks: today.checks.map((one) => (failures.includes(one) ? { ...one, ...noted(one) } : one)) };
  const warnings: Warning[] = failures.slice(0, 1).map((one) => ({ code: 'ENDED_SINCE', ...noted(one) }));
  if (!date.isProven)
    warnings.push({
      code: 'DATE_UNPROVEN',
      message: 'An issuer that has kept its key can still sign with an earlier date.',
    });
  return { ...then, warnings: [...then.warnings, ...warnings] };
}
