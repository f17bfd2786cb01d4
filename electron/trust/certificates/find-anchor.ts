import { ANCHOR_KINDS, stateAt, type AnchorKind, type ListedService, type ListExcerpt } from '@shared/trusted-lists';
import { readOnce, type CheckContext } from '../checks/context';
import { unread } from '../checks/references';
import { secondsOf } from '../time';
import { says, type Words } from '../words';
import { comparableName, knownCertificate, nameOf, readPem, type Certificate } from './certificate';
import { aboutCertificate, type CertFault } from './fitness';
import { CLOSED_KINDS } from './kinds';
import { brokenLink, pathFault, pathTo, type Path } from './path';

/** The signer first. */
export type Chain = readonly [Certificate, ...Certificate[]];

export interface Anchored {
  path: Path;
  /** Set where a trusted list gave the anchor. */
  listing?: Listing;
}

interface Listing {
  list: ListExcerpt;
  service: ListedService;
}

/** `isUnvouched`: nothing speaks against the signer, and nobody for it. */
export type Unanchored = CertFault & { isUnvouched?: true };

export interface Wanted {
  /** The kinds of listed service that count. A policy's own anchors count for everything. */
  kinds: readonly AnchorKind[];
  role?: ListedService['role'];
}

const anchorsOf = (texts: string[]) => texts.flatMap(readPem).filter((anchor) => anchor !== undefined);

const untrusted = (message: Words): CertFault => ({ status: 'fail', code: 'CERTIFICATE_UNTRUSTED', message });
const listUnavailable = (message: Words): CertFault => ({ status: 'unknown', code: 'TRUST_LIST_UNAVAILABLE', message });

/** A sound path from the signer to an anchor of the policy, or else of a trusted list. Revocation is another matter. */
export async function findAnchor(context: CheckContext, chain: Chain, wanted: Wanted): Promise<Anchored | Unanchored> {
  const { policy, time } = context;
  const anchors = policy.trustAnchors ? readOnce(context, anchorsOf, policy.trustAnchors) : [];
  let fault: CertFault | undefined;
  for (const anchor of anchors) {
    const path = await pathTo(context, anchor, chain);
    if (!path) continue;
    const own = pathFault(path, time);
    if (!own) return { path };
    if (fault?.status !== 'unknown') fault = own;
  }

  const listed = policy.trustedLists && wanted.kinds.length > 0 ? await findListed(context, chain, wanted) : undefined;
  if (listed && ('path' in listed || (!fault && !listed.isUnvouched))) return listed;
  if (fault) return fault;

  if (anchors.length > 0)
    return brokenLink(context, chain) ?? untrusted(aboutCertificate(chain[0], 'leads to none of the trust anchors'));
  const message = says`It is well signed by ${nameOf(chain[0])}, whom nobody here vouches for.${listed ? says` ${listed.message}` : ''}`;
  return { status: 'unknown', code: 'CERTIFICATE_UNTRUSTED', message, isUnvouched: true };
}

async function findListed(
  context: CheckContext,
  chain: Chain,
  wanted: Wanted,
): Promise<Anchored | Unanchored | undefined> {
  const { kinds, role = 'issuance' } = wanted;
  const names = chain.flatMap(({ subject, issuer }) => [subject, issuer]).map(comparableName);
  const answer = await context.evidence.listsAbout([...new Set(names)]);
  if (answer?.state === 'unavailable') return listUnavailable(unread('The trusted lists', answer.reason));
  if (answer?.state !== 'found') return undefined;

  const reached: Required<Anchored>[] = [];
  for (const list of answer.value) {
    for (const service of list.services) {
      const anchor = knownCertificate(context, service.certificate);
      const path = anchor && (await pathTo(context, anchor, chain));
      if (path) reached.push({ path, listing: { list, service } });
    }
  }
  const fitting = reached.filter(({ listing: { service } }) => kinds.includes(service.kind) && service.role === role);
  // The entry nearest to the signer decides: a withdrawn service is not saved by the root that it shares with others.
  const nearest = Math.min(...fitting.map(({ path }) => path.certificates.length));
  let fault: CertFault | undefined;
  for (const anchored of fitting.filter(({ path }) => path.certificates.length === nearest)) {
    const own = listingFault(context, anchored.listing) ?? pathFault(anchored.path, context.time);
    if (!own) return anchored;
    if (fault?.status !== 'unknown') fault = own;
  }
  if (fault) return fault;

  const other = reached[0]?.listing.service;
  const listedFor = other && `${other.role === 'revocation' ? 'the status of ' : ''}${ANCHOR_KINDS[other.kind]}`;
  const note = listedFor ? `It is listed for ${listedFor} alone.` : '';
  const kind = kinds.find((one) => CLOSED_KINDS.includes(one));
  const complete = answer.value.filter((list) => kind && list.kinds.includes(kind));
  if (kind && complete.length > 0) {
    const message = says`No trusted list names ${nameOf(chain[0])} as an issuer of ${ANCHOR_KINDS[kind]}.${note && ` ${note}`}`;
    return complete.map((list) => staleFault(context, list)).find(Boolean) ?? untrusted(message);
  }
  return note ? { status: 'unknown', code: 'CERTIFICATE_UNTRUSTED', message: note, isUnvouched: true } : undefined;
}

/** No list can know what comes after the present, so for a later moment it must be fresh now. */
function staleFault({ time, options }: CheckContext, { name, nextUpdate }: ListExcerpt): CertFault | undefined {
  if (nextUpdate !== undefined && nextUpdate >= Math.min(time, secondsOf(options.now))) return undefined;
  const state = nextUpdate === undefined ? 'is closed' : says`has been out of date since ${{ since: nextUpdate }}`;
  return listUnavailable(says`The trusted list "${{ list: name }}" ${state}.`);
}

function listingFault(context: CheckContext, { list, service }: Listing): CertFault | undefined {
  const { time } = context;
  const state = stateAt(service, time);
  if (state?.isInForce) return staleFault(context, list);
  const entry = says`The signer's service, of ${{ name: service.entity }},`;
  const since = state?.since === undefined ? '' : says` since ${{ since: state.since }}`;
  return untrusted(
    state
      ? says`${entry} has the status ${{ found: state.status }} in the trusted list "${{ list: list.name }}"${since}.`
      : says`${entry} was not yet in the trusted list "${{ list: list.name }}" at ${{ date: time }}.`,
  );
}
