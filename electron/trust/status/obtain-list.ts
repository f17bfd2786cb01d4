import { Buffer } from 'node:buffer';
import type { FindingCode } from '@shared/findings';
import type { Check, Warning } from '@shared/report';
import { boundedCache } from '../cache';
import { perVerifier, type CheckContext } from '../checks/context';
import type { Validity } from '../checks/dates';
import { Findings, says, wordsOf, type Words } from '../checks/findings';
import { judgeOnce } from '../checks/memo';
import { answerOrUnknown, innerFault, refuseReference, unread, warnOfEndedKeys } from '../checks/references';
import { isSameParty } from '../did/parse';
import { isUnderEbsiRules } from '../formats/claims';
import { openPublished } from '../formats/open';
import { stringsOf, textOf } from '../json';
import { secondsOf } from '../time';
import { decodeBitstring, decodeDeflatedList, isConformingEncoding } from './bitstring';

interface ListContent {
  types: string[];
  purposes: string[];
  bits: Uint8Array;
  /** Drafts of the Bitstring standard state it in the list, and not in the entry. */
  statusSize: unknown;
  /** It is genuine and out of date, so it proves a revocation and nothing else. */
  isStale: boolean;
}

interface ObtainedList {
  checks: Check[];
  warnings: Warning[];
  /** Set only if the list is genuine. */
  content?: ListContent;
}

interface FetchedList {
  text: string;
  /** For the copy in a mirror or a snapshot: the second at which its issuer last served it. */
  lastSeen?: number;
}

const WHAT = 'The status list';
const DEEPEST_LIST = 2;
/** Some issuers sign a list when it is asked for, which is after the moment that is judged, and by their own clock. */
const SIGNING_DELAY_SECONDS = 60;
const MEDIA_TYPES = 'application/vc+jwt, application/jwt, application/vc+ld+json, application/json, text/plain';

const inflated = perVerifier(() =>
  boundedCache<Uint8Array>({ entries: 1024, characters: 64_000_000, sizeOf: (bits) => bits.length }),
);

/** Fetches and verifies the status list at `url`, which must come from `issuer`. */
export async function obtainList(context: CheckContext, url: string, issuer: string): Promise<ObtainedList> {
  const { findings, content } = await judgeOnce(context, `list ${issuer.length} ${issuer} ${url}`, async (own) => {
    const findings = new Findings();
    const fetched = await fetchList(own, findings, url, MEDIA_TYPES);
    return { findings, content: fetched && (await verifyList(own, findings, fetched, issuer)) };
  });
  const { checks, warnings } = findings;
  if (!content) return { checks, warnings };
  try {
    // RevocationList2020 lists come in gzip and in zlib.
    const decode = content.encoded.startsWith('e') ? decodeDeflatedList : decodeBitstring;
    return { checks, warnings, content: { ...content, bits: inflated(context).remember(content.encoded, decode) } };
  } catch (error) {
    const refusal = new Findings();
    refuseUnreadList(refusal, issuer, error);
    return { checks: refusal.checks, warnings };
  }
}

/** Through the issuer's proxy in the registry, or from an outside host that is allowed. */
export async function fetchList(
  context: CheckContext,
  findings: Findings,
  url: string,
  accept: string,
  binary?: true,
): Promise<FetchedList | undefined> {
  const reference = { check: 'status', what: WHAT } as const;
  const unavailable = (reason: string) => void findings.unknown('status', 'STATUS_UNAVAILABLE', unread(WHAT, reason));
  context.budget.spend();
  if (context.listDepth >= DEEPEST_LIST) return unavailable('Its own status rests on one list after another');

  const located = context.verifier.locate(url);
  const { resource } = located;
  if (located.place === 'outside' && !resource) {
    const reply = await context.evidence.request({ url, accept, binary });
    const body = answerOrUnknown(findings, reply, reference, 'STATUS_UNAVAILABLE')?.body;
    return body === undefined ? undefined : { text: binary ? textOfBytes(body) : body.trim() };
  }
  if (located.place === 'nowhere') return unavailable('Its address is not one that Trustdesk can fetch');
  if (located.place !== 'here' || resource?.kind !== 'status-list') {
    return void refuseReference(findings, located, reference, 'STATUS_LIST_INVALID');
  }
  const { did, proxyId, path } = resource;
  const answer = await context.evidence.statusList({ did, proxyId, path });
  if (answer.state === 'found') {
    const lastSeen = answer.source === 'network' ? undefined : secondsOf(new Date(answer.obtainedAt));
    return { text: answer.value.trim(), lastSeen };
  }
  return unavailable(answer.state === 'absent' ? 'The registry has no such proxy or list' : answer.reason);
}

/** A CWT stays in base64, and anything else is text. */
function textOfBytes(base64: string): string {
  const isText = (Buffer.from(base64.slice(0, 4), 'base64')[0] ?? 0) < 0x80;
  return isText ? Buffer.from(base64, 'base64').toString().trim() : base64;
}

/**
 * A list that cannot be used proves nothing against the credential that cites it. EBSI's own rules ask more: there a
 * credential is valid only with a valid list from its issuer.
 */
export function refuseList(
  findings: Findings,
  issuer: string,
  message: Words,
  code: FindingCode = 'STATUS_LIST_INVALID',
): undefined {
  if (isUnderEbsiRules(issuer)) findings.fail('status', 'STATUS_LIST_INVALID', message);
  else findings.unknown('status', code, message);
}

export const refuseUnreadList = (findings: Findings, issuer: string, error: unknown): undefined =>
  refuseList(findings, issuer, says`${WHAT} is faulty. ${wordsOf(error)}`);

export function refuseForeignList(findings: Findings, issuer: string, signer: string | { by: unknown }): undefined {
  const message = says`${WHAT} comes from ${signer}, and not from the credential's issuer.`;
  refuseList(findings, issuer, message, 'STATUS_SIGNER_UNPROVEN');
}

/** Puts a list's own faults to the credential that it speaks about. Gives what the list is good for, if anything. */
export function adoptListFaults(
  findings: Findings,
  { faults, warnings }: Findings,
  issuer: string,
): 'sound' | 'stale' | undefined {
  const [first] = [...faults.filter(({ id, status }) => status === 'fail' || id !== 'signature'), ...faults];
  if (!first) {
    const onRetiredKeys = warnings.filter(({ code }) => code === 'KEY_RETIRED');
    warnOfEndedKeys(findings, WHAT, onRetiredKeys);
    return 'sound';
  }
  if (first.status !== 'fail')
    return void findings.unknown('status', first.code ?? 'STATUS_UNAVAILABLE', innerFault(WHAT, first));
  if (faults.every(({ id }) => id === 'dates')) {
    refuseList(findings, issuer, says`${WHAT} is out of date. ${{ inner: first }}`, 'STATUS_LIST_STALE');
    return isUnderEbsiRules(issuer) ? undefined : 'stale';
  }
  const isForeign = faults.some(({ code }) => code === 'KEY_FOREIGN' || code === 'KEY_NOT_FOUND');
  return refuseList(findings, issuer, innerFault(WHAT, first), isForeign ? 'STATUS_SIGNER_UNPROVEN' : undefined);
}

/** The moment at which a list must be in date. Its issuer signs it anew at each change, and before it expires. */
export function momentFor(
  context: CheckContext,
  findings: Findings,
  { from, until }: Validity,
  { lastSeen = Infinity }: FetchedList,
): number {
  const { time, options } = context;
  const now = secondsOf(options.now);
  if (until && lastSeen <= until.seconds && until.seconds < Math.min(time, now)) {
    const message = says`The copy of the status list that is held expired at ${{ until: until.seconds }}, and no later one was read.`;
    findings.unknown('status', 'STATUS_UNAVAILABLE', message);
    return until.seconds;
  }
  if (!from || from.seconds <= time || from.seconds > now + SIGNING_DELAY_SECONDS) return time;
  if (time < now) {
    const message = `${WHAT} was signed after the moment that is judged, so it shows a later state.`;
    findings.warn('STATUS_LIST_LATER', message);
  }
  return from.seconds;
}

async function verifyList(context: CheckContext, findings: Findings, fetched: FetchedList, issuer: string) {
  const invalid = (predicate: string) => refuseList(findings, issuer, `${WHAT} ${predicate}.`);
  const opened = await openPublished(context, fetched.text);
  if (opened.kind === 'other' && opened.read.verdict === 'undetermined')
    return void adoptListFaults(findings, opened.read, issuer);
  if (opened.kind !== 'credential') return invalid('is not a credential');
  const { credential } = opened;
  if (!isSameParty(credential.issuer ?? '', issuer))
    return refuseForeignList(findings, issuer, credential.issuer ? { by: credential.issuer } : 'nobody');

  const time = momentFor(context, findings, credential.validity, fetched);
  const deeper = { ...context, listDepth: context.listDepth + 1 };
  const own = await context.verifier.checkListCredential(deeper, fetched.text, time);
  const state = adoptListFaults(findings, own, issuer);
  if (!state) return undefined;

  const { types, subjects } = credential;
  const encoded = textOf(subjects[0]?.encodedList);
  if (encoded === undefined || subjects.length !== 1) return invalid('does not hold one encodedList');
  const kind = types.includes('BitstringStatusListCredential') ? 'BitstringStatusList' : 'StatusList2021';
  if (!isConformingEncoding(encoded, kind)) {
    findings.warn('STATUS_LIST_ENCODING', `${WHAT} is not encoded as its standard says, but could be read.`);
  }
  return {
    types,
    purposes: stringsOf(subjects[0]?.statusPurpose),
    statusSize: subjects[0]?.statusSize,
    encoded,
    isStale: state === 'stale',
  };
}
