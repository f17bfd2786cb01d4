import { FINDINGS, type Cause } from './findings';
import { verdictOf, type Check, type Report, type Verdict } from './report';
import {
  failuresFirst,
  isFault,
  isPresentation,
  outcomeOf,
  partsOf,
  skippedChallenges,
  WELL_SIGNED,
} from './report-parts';
import { capitalised } from './text';

/** A type is the issuer's free text, so it only chooses among these words. */
const NOUNS: [type: RegExp, noun: string][] = [
  [/diploma/i, 'diploma'],
  [/^org\.iso\.18013\.5\.1\.mDL$/, 'driving licence'],
  [/^urn:eudi:pid:|^eu\.europa\.ec\.eudi\.pid\./, 'identity credential'],
];

const NOT_VALID: Partial<Record<Cause, string>> = {
  damaged: 'did not reach us intact',
  untrusted: 'cannot be accepted',
  suspended: 'cannot be accepted at present',
  retired: 'cannot be accepted',
  setup: 'could not be fully checked',
  unchecked: 'could not be fully checked',
};

const SEND_AGAIN: Partial<Record<Cause, string>> = {
  damaged: 'Please send it again, as an attached file. The original may well be in order.',
  altered: 'Please send it again, exactly as it was issued.',
};
const ASK_ISSUER = 'Please contact the issuer, and quote the code above.';

const inUtc = (time: string): string => `${new Date(time).toISOString().slice(0, 16).replace('T', ' ')} UTC`;

function nounOf(part: Report): string {
  if (isPresentation(part)) return 'presentation';
  if (part.format === 'unknown') return 'text';
  return NOUNS.find(([pattern]) => part.types.some((type) => pattern.test(type)))?.[1] ?? 'credential';
}

function stateOf(verdict: Verdict, cause: Cause | undefined, issuerUnchecked?: true): string {
  if (verdict === 'valid') return issuerUnchecked ? 'is unaltered and in date' : 'is valid';
  if (verdict === 'undetermined') return 'could not be fully checked';
  return (cause && NOT_VALID[cause]) ?? 'is not valid';
}

/** Checks of the signature and its key speak for the rest: a forgery may well be in date. */
function whatHolds(part: Report): string[] {
  if (outcomeOf([part], ['signature']) === 'unknown') return ['Its signature was not checked.'];
  const isProven = outcomeOf([part], ['signature', 'key', 'disclosures', 'claims', 'format']) === 'pass';
  return isProven ? [WELL_SIGNED] : [];
}

/** Every failure, or else the first gap: further gaps mostly follow from it. */
function reasonsIn(faults: Check[]): string[] {
  const told = faults.filter(({ status }, index) => status === 'fail' || index === 0);
  const codes = new Set(told.flatMap(({ code }) => code ?? []));
  return [...codes].map((code) => `${FINDINGS[code].meaning} (${code})`);
}

/** What is good and what is wrong in a part itself, whatever the credentials inside it are worth. */
function findingsOf(part: Report): { state: string; sentences: string[] } {
  const holdsOthers = part.credentials.length > 0;
  const faults = failuresFirst(
    part.checks.filter((check) => isFault(check) && !(holdsOthers && check.id === 'credentials')),
  );
  if (faults.length === 0)
    return {
      state: holdsOthers ? 'itself is in order' : stateOf('valid', undefined, part.issuerUnchecked),
      sentences: [],
    };
  const code = faults[0]?.code;
  return {
    state: stateOf(verdictOf(faults), code && FINDINGS[code].cause),
    sentences: [...reasonsIn(faults), ...whatHolds(part)],
  };
}

function partLines(parts: Report[]): string {
  const nouns = parts.map(nounOf);
  const lines = parts.map((part, index) => {
    const { state, sentences } = findingsOf(part);
    const noun = nounOf(part);
    const isOnly = nouns.indexOf(noun) === nouns.lastIndexOf(noun);
    const number = nouns.slice(0, index + 1).filter((other) => other === noun).length;
    const name = isOnly ? `The ${noun}` : `${capitalised(noun)} ${number}`;
    return [`- ${name} ${state}.`, ...sentences].join(' ');
  });
  return lines.join('\n');
}

/** A report's `nextStep` speaks to the verifier. This speaks to whoever sent the token. */
function requestOf({ cause, actor, code }: Report): string | undefined {
  if (!cause) return undefined;
  if (cause === 'not-yet-valid') return "Please send it again once it is valid, and check your device's clock.";
  if (actor === 'verifier') {
    return cause === 'untrusted'
      ? 'If you have one from another issuer, please send that.'
      : 'You need do nothing: this is for us to look into.';
  }
  if (actor !== 'holder' || (cause === 'revoked' && code !== 'KEY_REVOKED')) return ASK_ISSUER;
  return SEND_AGAIN[cause] ?? 'Please make a new presentation, and send it to us.';
}

function caveatsOf(report: Report): string[] {
  const parts = partsOf(report);
  const skipped = skippedChallenges(report.checks);
  const [stored] = parts
    .flatMap(({ evidence }) => evidence)
    .filter(({ source }) => source === 'mirror' || source === 'snapshot')
    .map(({ obtainedAt }) => obtainedAt)
    .sort();
  return [
    parts.some(({ issuerUnchecked }) => issuerUnchecked) &&
      'We did not check who the issuer is, or whether it may issue this.',
    skipped.length > 0 && `Not checked: ${skipped.join(' and ')}.`,
    stored && `This rests on a copy of the registry from ${inUtc(stored)}.`,
  ].filter((caveat) => typeof caveat === 'string');
}

/** Made of fixed sentences and codes alone: a check's message, a type or a DID could identify a person. */
export function replyFor(report: Report): string {
  const parts = partsOf(report);
  const opening = `We checked the ${nounOf(report)} as of ${inUtc(report.at)}. It ${stateOf(report.verdict, report.cause, report.issuerUnchecked)}.`;
  const findings = parts.length > 1 ? partLines(parts) : findingsOf(report).sentences.join(' ');
  return [opening, findings, requestOf(report), caveatsOf(report).join(' ')].filter(Boolean).join('\n\n');
}
