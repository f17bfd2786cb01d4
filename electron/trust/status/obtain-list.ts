import { messageOf } from '@shared/errors/index';
import type { Check, Warning } from '@shared/report';
import { boundedCache } from '../cache';
import { checkChain, isPlainStatusList } from '../chain/check-chain';
import { isLegalEntityDid } from '../did/ebsi';
import { openPublished } from '../formats/open';
import { stringsOf, textOf } from '../json';
import { secondsOf } from '../time';
import { sentence, shown, type Findings } from '../verify/findings';
import type { Inquiry } from '../verify/inquiry';
import { checkIntegrity } from '../verify/integrity';
import { bodyOrUnknown, refuseReference } from '../verify/references';
import { remembering } from '../verify/remember';
import { decodeBitstring, decodeDeflatedList, isConformingEncoding } from './bitstring';

interface ListContent {
  types: string[];
  purposes: string[];
  bits: Uint8Array;
  /** Drafts of the Bitstring standard state it in the list, and not in the entry. */
  statusSize: unknown;
}

interface ObtainedList {
  checks: Check[];
  warnings: Warning[];
  /** Set only if the list is sound. */
  content?: ListContent;
}

const WHAT = 'The status list';
const DEEPEST_LIST = 2;
const MEDIA_TYPES = 'application/vc+jwt, application/jwt, application/vc+ld+json, application/json, text/plain';

const inflated = boundedCache<Uint8Array>({ entries: 1024, characters: 64_000_000, sizeOf: (bits) => bits.length });
const remembered = remembering<
  Omit<ObtainedList, 'content'> & { content?: Omit<ListContent, 'bits'> & { encoded: string } }
>(1024);

/** Fetches and verifies the status list at `url`, which must come from `issuer`. */
export async function obtainList(inquiry: Inquiry, url: string, issuer: string): Promise<ObtainedList> {
  const { checks, warnings, content } = await remembered(inquiry, `${issuer} ${url}`, async (aside) => {
    const text = await fetchList(aside, url, MEDIA_TYPES);
    const content = text === undefined ? undefined : await verifyList(aside, text.trim(), issuer);
    return { checks: aside.checks, warnings: aside.warnings, content };
  });
  if (!content) return { checks, warnings };
  try {
    // RevocationList2020 lists come in gzip and in zlib.
    const bits = inflated.remember(
      content.encoded,
      content.encoded.startsWith('e') ? decodeDeflatedList : decodeBitstring,
    );
    return { checks, warnings, content: { ...content, bits } };
  } catch (error) {
    const message = `${WHAT} is faulty. ${messageOf(error)}`;
    return { checks: [{ id: 'status', status: 'fail', code: 'STATUS_LIST_INVALID', message }], warnings };
  }
}

/** Through the issuer's proxy in the registry, or from an outside host that is allowed. */
export async function fetchList(inquiry: Inquiry, url: string, accept: string): Promise<string | undefined> {
  const reference = { check: 'status', what: WHAT } as const;
  const unavailable = (reason: string) =>
    void inquiry.unknown('status', 'STATUS_UNAVAILABLE', `${WHAT} could not be read. ${sentence(reason)}`);
  inquiry.step();
  if (inquiry.listDepth >= DEEPEST_LIST) return unavailable('Its own status rests on one list after another');

  const located = inquiry.of.desk.locate(url);
  const { resource } = located;
  if (located.place === 'outside' && !resource) {
    return bodyOrUnknown(inquiry, await inquiry.request({ url, accept }), reference, 'STATUS_UNAVAILABLE');
  }
  if (located.place === 'nowhere') return unavailable('Its address is not one that Trustdesk can fetch');
  if (located.place !== 'here' || resource?.kind !== 'status-list') {
    return void refuseReference(inquiry, located, reference, 'STATUS_LIST_INVALID');
  }
  const answer = await inquiry.statusList({ did: resource.did, proxyId: resource.proxyId, path: resource.path });
  if (answer.state === 'found') return answer.value;
  return unavailable(answer.state === 'absent' ? 'The registry has no such proxy or list' : answer.reason);
}

/** Puts a list's own faults to the credential that it speaks about. Gives whether there were none. */
export function adoptListFaults(inquiry: Inquiry, { faults, warnings }: Findings): boolean {
  const [first] = [...faults.filter(({ id, status }) => status === 'fail' || id !== 'signature'), ...faults];
  if (first?.status === 'fail') inquiry.fail('status', 'STATUS_LIST_INVALID', `${WHAT} is not valid. ${first.message}`);
  else if (first)
    inquiry.unknown('status', first.code ?? 'STATUS_UNAVAILABLE', `${WHAT} could not be checked. ${first.message}`);
  for (const { code, message } of first ? [] : warnings) {
    if (code === 'KEY_RETIRED') inquiry.warn(code, `${WHAT} was signed with a key since retired. ${message}`);
  }
  return first === undefined;
}

/** An issuer signs its list anew at each change. With no record of a past moment, today's list speaks for it. */
export function momentFor(inquiry: Inquiry, signedAt = -Infinity): number {
  const { time, options } = inquiry.of;
  const now = secondsOf(options.now);
  if (signedAt <= time || signedAt > now) return time;
  inquiry.warn('STATUS_LIST_LATER', `${WHAT} was signed after the moment that is judged, so it shows a later state.`);
  return now;
}

async function verifyList(inquiry: Inquiry, text: string, issuer: string) {
  const invalid = (predicate: string) => void inquiry.fail('status', 'STATUS_LIST_INVALID', `${WHAT} ${predicate}.`);
  const opened = await openPublished(text);
  if (opened.kind === 'other' && opened.read.verdict === 'undetermined')
    return void adoptListFaults(inquiry, opened.read);
  if (opened.kind !== 'credential') return invalid('is not a credential');
  const { credential } = opened;
  if (credential.issuer !== issuer) {
    return invalid(`comes from ${shown(credential.issuer ?? 'nobody')}, and not from the credential's issuer`);
  }

  const own = inquiry.aside(inquiry.listDepth + 1);
  await checkIntegrity(own, opened, { time: momentFor(inquiry, credential.validity.from?.seconds) });
  // A plain list is trusted as far as its issuer is, which the credential's own checks decide.
  if (!isPlainStatusList(credential) && isLegalEntityDid(issuer)) await checkChain(own, opened);
  if (!adoptListFaults(inquiry, own)) return undefined;

  const { types, subjects } = credential;
  const encoded = textOf(subjects[0]?.encodedList);
  if (encoded === undefined || subjects.length !== 1) return invalid('does not hold one encodedList');
  const kind = types.includes('BitstringStatusListCredential') ? 'BitstringStatusList' : 'StatusList2021';
  if (!isConformingEncoding(encoded, kind)) {
    inquiry.warn('STATUS_LIST_ENCODING', `${WHAT} is not encoded as its standard says, but could be read.`);
  }
  return { types, purposes: stringsOf(subjects[0]?.statusPurpose), statusSize: subjects[0]?.statusSize, encoded };
}
