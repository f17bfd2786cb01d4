import { readAuthority } from '../chain/authority';
import { describeRevocation, revocationIds, revocationsBinding } from '../chain/grant/past-revocations';
import { readHoldings } from '../chain/holdings';
import { named } from '../chain/names';
import { attributeIdsNamed, readTerms } from '../chain/read-terms';
import type { Context } from '../context';
import { keyless } from './keyless';

export const ENDED_BY_REVOCATION = 'The organisation has been revoked since.';

/** For the record of an offer or a request. The registry tells no dates, so this is how a later revocation is known. */
export async function revokedSoFar(context: Context, did: string): Promise<string[]> {
  return revocationIds(await readHoldings(context, did));
}

/** Describes a revocation that is not among those `before`, whoever made it and from wherever. */
export async function revokedSince(
  context: Context,
  { issuer, did }: { issuer: string; did: string },
  before: readonly string[],
): Promise<string | undefined> {
  const later = (await readHoldings(context, did)).filter(
    ({ state, revisionId }) => state === 'revoked' && !before.includes(revisionId),
  );
  if (later.length === 0) return undefined;
  const [revoked] = revocationsBinding(context, await readAuthority(context, keyless(issuer)), later);
  return revoked && describeRevocation(context, named(context, did), revoked);
}

/** Whether a token is an accreditation whose attribute has been revoked. */
export async function isRevoked(context: Context, token: string): Promise<boolean> {
  const terms = readTerms(token);
  const ids = terms?.role ? attributeIdsNamed(context, terms) : [];
  const holdings = terms && ids.length > 0 ? await readHoldings(context, terms.subject) : [];
  return holdings.some(({ attributeId, state }) => state === 'revoked' && ids.includes(attributeId));
}
